#include "core/tuning/threshold_curves.h"

#include <algorithm>

#include "core/base/statistics.h"

namespace loopscope {

Interval score_span(const Result& result, Score score) {
    std::vector<double> distances;  // gated matches too, so that a gate does not move the axis
    for (const Loop& loop : result.loops) {
        if (loop.has_match() && std::isfinite(loop.score(score)))
            distances.push_back(loop.score(score));
    }
    if (distances.empty()) return {0, 1};
    const double low = std::ranges::min(distances);
    const double most = quantile(distances, 0.9);
    const double high = std::min(std::ranges::max(distances), most + 0.6 * (most - low));
    const double margin = std::max(0.04 * (high - low), 1e-3);
    return {low - margin, high + margin};
}

std::vector<Confidence> confidence_over_thresholds(const Result& result, Score score,
                                                   const Job& job) {
    const Interval span = score_span(result, score);
    std::vector<Confidence> steps(81);
    job.for_each(steps.size(), [&](std::size_t i) {
        steps[i] = confidence_of(tally_stretches(
            result, {std::lerp(span.low, span.high,
                               static_cast<double>(i) / static_cast<double>(steps.size() - 1)),
                     score}));
    });
    return steps;
}

}  // namespace loopscope
