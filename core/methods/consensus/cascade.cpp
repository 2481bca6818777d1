#include "core/methods/consensus/cascade.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/methods/consensus/constants.h"
#include "core/methods/consensus/track.h"

namespace loopscope::consensus {

std::vector<Comparison> run_cascade(std::span<const Hypothesis> coarse, const CascadeLimits& limits,
                                    const std::function<Comparison(std::size_t)>& score) {
    // In a corridor, the coarse peak may slide far along, while the fine one stays near.
    const auto is_too_far = [&](std::size_t i) {
        return coarse[i].near_peak < kNearShare * coarse[i].peak;
    };
    std::vector<std::size_t> order(coarse.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(
        order, {}, [&](std::size_t i) { return std::pair(is_too_far(i), -coarse[i].near_peak); });

    // A match that fits best from too far away cannot win, but it starts the track of a revisit.
    const std::size_t best_fit =
        std::ranges::max_element(coarse, {}, &Hypothesis::peak) - coarse.begin();
    const bool passes_none_over = limits.finalists >= std::ssize(coarse);
    std::vector<Comparison> comparisons(coarse.size());
    int finalists = 0;
    // The best finalist that lies within the largest offset.
    std::optional<std::size_t> leader;
    for (const std::size_t i : order) {
        const double misfit = leader ? comparisons[*leader].parts[kMisfit] : 0;
        // Look-alikes correlate as well as the true place, and only the fine score tells them
        // apart.
        const bool is_in_doubt = misfit > kSureMisfit && misfit < kDoubtfulMisfit;
        const bool is_contender =
            !is_too_far(i) &&
            (!leader || coarse[i].near_peak >= kContenderShare * coarse[*leader].near_peak);
        const bool has_room =
            is_in_doubt || (finalists < limits.finalists && misfit < kHopelessMisfit);
        const bool can_win = finalists == 0 || i == best_fit || (is_contender && has_room);
        if (!can_win && !passes_none_over) {
            const Pose2& pose = coarse[i].T_match_query;
            comparisons[i] = {kPassedOverDistance,
                              kPassedOverDistance + 1 - coarse[i].near_peak,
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
