#include "core/mapping/consistency/loop_runs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace loopscope {
namespace {

constexpr double kRunGapM = 25;  // A run bridges this much travel without a loop.
constexpr std::size_t kLookBack = 40;
constexpr double kSpreadStepM = 25;

/// Two loops may disagree by these fixed parts, and by the rates times the travel between them.
struct Tolerance {
    double offset_m = 0;
    double turn_deg = 0;
};

constexpr double kOffsetRate = 0.03;
constexpr double kTurnDegPerM = 0.15;
constexpr Tolerance kRegisteredTolerance{0.6, 2};
constexpr Tolerance kEstimateTolerance{1.5, 5};
constexpr Tolerance kYawOnlyTolerance{HUGE_VAL, 15};

bool loops_agree(const PlanarOdometry& path, const PlanarLoop& a, const PlanarLoop& b,
                 const Tolerance& tolerance) {
    if (path.is_cut_between(a.query, b.query) || path.is_cut_between(a.match, b.match))
        return false;
    const double of_queries_m = path.travel_m(a.query, b.query);
    const double of_matches_m = path.travel_m(a.match, b.match);
    if (of_queries_m > kRunGapM || of_matches_m > of_queries_m + kRunGapM) return false;
    const PlanarMotion through_a =
        path.at(a.match) * a.match_to_query * path.at(a.query).inverse() * path.at(b.query);
    const PlanarMotion through_b = path.at(b.match) * b.match_to_query;
    const double travel_m = of_queries_m + of_matches_m;
    return (through_a.shift - through_b.shift).norm() <=
               tolerance.offset_m + kOffsetRate * travel_m &&
           std::abs(wrap_degrees(to_degrees(through_a.turn_rad - through_b.turn_rad))) <=
               tolerance.turn_deg + kTurnDegPerM * travel_m;
}

std::vector<PlanarLoop> spread_along(const PlanarOdometry& path,
                                     const std::vector<PlanarLoop>& loops) {
    std::vector<PlanarLoop> spread;
    for (const PlanarLoop& loop : loops) {
        if (spread.empty() || &loop == &loops.back() ||
            path.travel_m(spread.back().query, loop.query) >= kSpreadStepM)
            spread.push_back(loop);
    }
    return spread;
}

}  // namespace

std::vector<LoopRun> group_into_runs(OdometryView odometry,
                                     std::span<const LoopCandidate> candidates) {
    const PlanarOdometry path(odometry, 0);
    std::vector<std::size_t> order;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        if (candidates[i].registers() || (candidates[i].is_trusted && candidates[i].registration))
            order.push_back(i);
    }
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return candidates[i].query; });

    std::vector<LoopRun> runs;
    std::vector<std::pair<PlanarLoop, std::size_t>> placed;  // Each loop is held with its run.
    for (const std::size_t index : order) {
        const LoopCandidate& candidate = candidates[index];
        PlanarLoop loop = to_planar_loop(odometry.poses, candidate.query, candidate.match,
                                         candidate.registration->T_match_query);
        if (path.is_cut_between(loop.match, loop.query)) loop.height_change_m = 0;
        std::size_t run = runs.size();
        for (std::size_t back = 1; back <= std::min(kLookBack, placed.size()) && run == runs.size();
             ++back) {
            const auto& [earlier, its_run] = placed[placed.size() - back];
            if (loops_agree(path, earlier, loop, kRegisteredTolerance)) run = its_run;
        }
        if (run == runs.size()) runs.emplace_back();
        runs[run].members.push_back(index);
        runs[run].is_trusted |= candidate.is_trusted;
        if (candidate.is_distinct() || candidate.is_trusted) runs[run].distinct.push_back(loop);
        placed.emplace_back(loop, run);
    }
    for (LoopRun& run : runs) run.spread = spread_along(path, run.distinct);
    sort_by_strength(runs);
    return runs;
}

void sort_by_strength(std::vector<LoopRun>& runs) {
    std::ranges::stable_sort(runs, std::greater(), [](const LoopRun& run) {
        return std::pair(run.is_trusted, run.distinct.size());
    });
}

std::vector<bool> find_supported(OdometryView odometry, std::span<const LoopCandidate> candidates) {
    constexpr std::size_t kNeighbours = 2;
    const PlanarOdometry path(odometry, 0);
    std::vector<bool> is_supported(candidates.size());
    std::vector<PlanarLoop> loops;
    for (const LoopCandidate& candidate : candidates) {
        const std::optional<PoseEstimate>& pose = candidate.estimate;
        loops.push_back(to_planar_loop(odometry.poses, candidate.query, candidate.match,
                                       pose ? pose->T_match_query : Pose::Identity()));
        const Tolerance tolerance = !pose                   ? Tolerance{HUGE_VAL, HUGE_VAL}
                                    : pose->has_translation ? kEstimateTolerance
                                                            : kYawOnlyTolerance;
        const std::size_t last = loops.size() - 1;
        for (std::size_t back = 1; back <= std::min(kNeighbours, last); ++back) {
            if (loops_agree(path, loops[last - back], loops[last], tolerance))
                is_supported[last - back] = is_supported[last] = true;
        }
    }
    return is_supported;
}

}  // namespace loopscope
