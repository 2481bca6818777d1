#include "core/study/result.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/base/text.h"

namespace loopscope {

bool Result::has_relative_scores() const {
    return std::ranges::any_of(loops, [](const Loop& loop) { return loop.relative.is_known(); });
}

void Result::measure() {
    const bool is_lenient = config.values[kRecallRule] == "lenient";
    metrics = compute_metrics(loops, is_lenient);
    relative_metrics = compute_metrics(loops, is_lenient, Score::relative);
    metrics.is_void = relative_metrics.is_void = !has_figures();
}

const Loop* Result::loop_of(int query_scan, std::optional<int> match) const {
    const auto rows = std::ranges::equal_range(loops, query_scan, {}, &Loop::query);
    const auto exact = std::ranges::find(rows, match.value_or(-1), &Loop::match);
    return rows.empty() ? nullptr : exact != rows.end() ? &*exact : &rows.front();
}

std::string Result::protocol(bool against_map) const {
    std::string text = describe_protocol(config.values, against_map);
    if (config.is_audit()) {
        text = "audit of " + std::filesystem::path(config.values[kAuditFile]).filename().string() +
               ", true within " + to_text(config.values[kRadius]) + " m";
    }
    if (is_estimated()) {
        text = "estimated, with no ground truth; " + text;
    } else if (!has_reference) {
        text = (!has_figures() ? "no figures, with no ground truth; "
                               : "judged by registration, with no reference poses; ") +
               text;
    }
    if (is_provisional) text = "first look, before the odometry is checked; " + text;
    const auto labelled = std::ranges::count(loops, true, &Loop::is_labelled);
    return labelled > 0 ? counted(labelled, "label") + " of yours; " + text : text;
}

std::string Result::revisits_text() const {
    return has_figures() ? counted(metrics.revisits, "revisit") : "revisits unknown";
}

std::string ConsistencyCounts::text() const {
    return with_commas(confirmed) + " confirmed, " + with_commas(ambiguous) + " ambiguous, " +
           with_commas(rejected) + " rejected";
}

ConsistencyCounts Result::consistency_at(Threshold threshold) const {
    ConsistencyCounts counts;
    for (const Loop& loop : loops) {
        if (!loop.consistency || !loop.is_accepted(threshold)) continue;
        if (loop.is_confirmed()) {
            ++counts.confirmed;
            continue;
        }
        ++(loop.consistency->outcome == Consistency::rejected ? counts.rejected : counts.ambiguous);
        if (!loop.is_unknown) ++(loop.is_true ? counts.true_removed : counts.false_removed);
    }
    return counts;
}

int Result::false_loops_beyond_radius(Threshold threshold) const {
    return static_cast<int>(std::ranges::count_if(loops, [&](const Loop& loop) {
        return loop.is_beyond_radius && outcome_of(loop, threshold) == Outcome::false_loop;
    }));
}

int Result::loops_with_second_place(Threshold threshold) const {
    return static_cast<int>(std::ranges::count_if(loops, [&](const Loop& loop) {
        return loop.second_place >= 0 && loop.is_accepted(threshold);
    }));
}

}  // namespace loopscope
