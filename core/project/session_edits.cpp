#include "core/project/session_edits.h"

#include <set>

#include "core/base/files.h"
#include "core/mapping/joint_odometry.h"

namespace loopscope {
namespace {

JointNumbers numbers_of(const std::vector<const Drive*>& drives) {
    JointNumbers numbers;
    for (const Drive* drive : drives) {
        numbers.first_query = numbers.scans;
        numbers.scans += static_cast<int>(drive->scans.size());
    }
    return numbers;
}

/// A cloud's virtual scans change with the sensor.
bool has_same_scans(const Drive& one, const Drive& other) {
    return one.scans.size() == other.scans.size() && one.records == other.records &&
           tidy_path(one.scans.at(0)) == tidy_path(other.scans.at(0)) &&
           (!one.recording || !other.recording ||
            (one.recording->derivation == other.recording->derivation &&
             one.recording->topic.taken == other.recording->topic.taken));
}

/// Each scan's new joint number, or −1.
std::vector<int> new_numbers(const std::vector<const Drive*>& before,
                             const std::vector<const Drive*>& after) {
    std::vector<int> numbers;
    for (const Drive* old : before) {
        int first = 0;
        auto same = after.begin();
        for (; same != after.end(); first += static_cast<int>((*same++)->scans.size())) {
            if (has_same_scans(**same, *old)) break;
        }
        for (int scan = 0; scan < std::ssize(old->scans); ++scan)
            numbers.push_back(same != after.end() ? first + scan : -1);
    }
    return numbers;
}

}  // namespace

int carry_edits(UserConfig& user_config, const std::vector<const Drive*>& before,
                const std::vector<const Drive*>& after) {
    const JointNumbers old_joint = numbers_of(before);
    const JointNumbers new_joint = numbers_of(after);
    const std::vector<int> numbers = new_numbers(before, after);
    std::set<LoopId> lost;
    // Calls keep(loop, edit, is_reversed). A loop's query is always the later of its scans.
    const auto carry = [&](const auto& edits, const auto& keep) {
        for (const auto& [loop, edit] : edits) {
            const auto [query, match] = old_joint.joint(loop);
            if (!old_joint.holds(loop) || std::min(numbers[query], numbers[match]) < 0) {
                lost.insert(loop);
                continue;
            }
            const bool is_reversed = (numbers[query] < numbers[match]) != (query < match);
            keep(is_reversed ? new_joint.own(numbers[match], numbers[query])
                             : new_joint.own(numbers[query], numbers[match]),
                 edit, is_reversed);
        }
    };
    const UserConfig old = user_config;
    user_config.clear_edits();
    GraphEdits& edits = user_config.graph_edits;
    carry(old.all_labels(), [&](const LoopId& loop, bool is_true, bool /*is_reversed*/) {
        (loop.span == LoopSpan::to_database ? user_config.labels[loop.pair]
                                            : edits.labels_within[loop]) = is_true;
    });
    carry(old.all_added(), [&](const LoopId& loop, const AddedLoop& added, bool is_reversed) {
        AddedLoop& kept =
            loop.span == LoopSpan::to_database ? edits.added[loop.pair] : edits.added_within[loop];
        kept.T_match_query = is_reversed ? added.T_match_query.inverse() : added.T_match_query;
    });
    carry(old.graph_edits.switches, [&](const LoopId& loop, bool is_on, bool /*is_reversed*/) {
        edits.switches[loop] = is_on;
    });
    return static_cast<int>(lost.size());
}

}  // namespace loopscope
