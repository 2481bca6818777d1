#include "core/diagnosis/loop_changes.h"

namespace loopscope {

std::vector<LoopChange> changes_between(const Result& before, Threshold threshold_before,
                                        const Result& after, Threshold threshold_after) {
    using Kind = LoopChange::Kind;
    std::vector<LoopChange> changes;
    const auto add_own = [&](const Result& own, Threshold own_threshold, const Result& other,
                             Threshold other_threshold, Kind if_true, Kind if_false) {
        for (const Loop& loop : own.loops) {
            const Outcome outcome = outcome_of(loop, own_threshold);
            const Loop* counterpart = other.loop_of(loop.query);
            if (counterpart != nullptr && outcome_of(*counterpart, other_threshold) == outcome)
                continue;
            if (outcome == Outcome::true_loop) changes.push_back({if_true, loop});
            if (outcome == Outcome::false_loop) changes.push_back({if_false, loop});
        }
    };
    add_own(after, threshold_after, before, threshold_before, Kind::gained, Kind::false_added);
    add_own(before, threshold_before, after, threshold_after, Kind::lost, Kind::false_removed);
    return changes;
}

}  // namespace loopscope
