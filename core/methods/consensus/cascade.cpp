#include "core/methods/consensus/cascade.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/methods/consensus/constants.h"
#include "core/methods/consensus/track.h"

namespace loopscope::consensus {

std::vector<Comparison> run_cascade(std::span<const Hypothesis> coarse, const CascadeLimits& limits,
                                    const std::function<Comparison(std::size_t)>& score) {
    const auto is_too_far = [&](std::size_t i) {
        const Pose2& pose = coarse[i].T_match_query;
        return std::hypot(pose.x, pose.y) > limits.max_offset_m + limits.coarse_cell_m;
    };
    std::vector<std::size_t> order(coarse.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(
        order, {}, [&](std::size_t i) { return std::pair(is_too_far(i), -coarse[i].peak); });

    // A match that fits best from too far away cannot win, but it starts the track of a revisit.
    const std::size_t best_fit =
        std::ranges::max_element(coarse, {}, &Hypothesis::peak) - coarse.begin();
    const bool passes_none_over = limits.finalists >= std::ssize(coarse);
    std::vector<Comparison> comparisons(coarse.size());
    int finalists = 0;
    std::optional<std::size_t>
        leader;  // It is the best finalist that lies within the largest offset.
    for (const std::size_t i : order) {
        const bool can_win = finalists == 0 || i == best_fit ||
                             (finalists < limits.finalists && !is_too_far(i) &&
                              (!leader || (comparisons[*leader].parts[kMisfit] < kHopelessMisfit &&
                                           coarse[i].peak >= kRivalShare * coarse[*leader].peak)));
        if (!can_win && !passes_none_over) {
            const Pose2& pose = coarse[i].T_match_query;
            comparisons[i] = {kPassedOverDistance,
                              kPassedOverDistance + 1 - coarse[i].peak,
                              pose.yaw_deg,
                              {pose.x, pose.y},
                              {1, 0}};
            continue;
        }
        comparisons[i] = score(i);
        ++finalists;
        if (comparisons[i].shift_m.norm() <= limits.max_offset_m &&
            (!leader || comparisons[i].distance < comparisons[*leader].distance))
            leader = i;
    }
    return comparisons;
}

}  // namespace loopscope::consensus
