#include "core/mapping/consistency/loop_clusters.h"

namespace loopscope {
namespace {

constexpr double kClusterGapM = 25;  // A cluster bridges this much travel without a loop.
constexpr std::size_t kMaxNeighbours = 60;
constexpr double kAnchorLogOdds = 10;
constexpr double kLevelM = 0.3;

/// Two loops may disagree by these fixed parts, and by the rates times the travel between them.
struct Tolerance {
    double offset_m = 0;
    double turn_deg = 0;
    double height_m = HUGE_VAL;
};

constexpr double kOffsetRate = 0.03;
constexpr double kTurnDegPerM = 0.15;
constexpr Tolerance kRegisteredTolerance{0.6, 2, 0.6};
constexpr Tolerance kEstimateTolerance{1.5, 5};
constexpr Tolerance kYawOnlyTolerance{HUGE_VAL, 15};

bool loops_agree(const StepChain& chain, const LoopCandidate& a, const LoopCandidate& b,
                 const Tolerance& tolerance) {
    if (chain.is_cut_between(a.query, b.query) || chain.is_cut_between(a.match, b.match))
        return false;
    const double of_queries_m = chain.travel_m(a.query, b.query);
    const double of_matches_m = chain.travel_m(a.match, b.match);
    const double gap_m = kClusterGapM * chain.scale().of_travel;
    if (of_queries_m > gap_m || of_matches_m > of_queries_m + gap_m) return false;
    const Pose through_a = chain.at(a.match) * a.T_match_query() * chain.between(a.query, b.query);
    const Pose through_b = chain.at(b.match) * b.T_match_query();
    const Eigen::Vector3d apart = through_a.translation() - through_b.translation();
    const double travel_m = of_queries_m + of_matches_m;
    return apart.head<2>().norm() <=
               tolerance.offset_m * chain.scale().of_offsets + kOffsetRate * travel_m &&
           std::abs(apart.z()) <= tolerance.height_m + kOffsetRate * travel_m &&
           std::abs(to_planar(through_a * through_b.inverse()).yaw_deg) <=
               tolerance.turn_deg + kTurnDegPerM * travel_m;
}

LoopHeights heights_of(const StepChain& chain, const LoopCandidate& loop) {
    return {chain.errors(loop.match, loop.query).climb_m,
            (chain.at(loop.match) * loop.T_match_query())(2, 3) - chain.at(loop.query)(2, 3)};
}

/// Neighbours agree all the way up a ramp, so one cluster would reach from storey to storey.
bool has_left_level(const LoopHeights& first, const LoopHeights& later) {
    return std::abs(later.climb_m - first.climb_m) > kLevelM &&
           std::abs(later.error_m - first.error_m) > kLevelM;
}

}  // namespace

double LoopCluster::appearance() const {
    // One distinct fit is seldom a true loop, and a long cluster mostly is. Two streets may still
    // be built alike, so the odds stop rising.
    return has_anchor ? kAnchorLogOdds
                      : std::min(-3 + 2 * std::log(static_cast<double>(distinct.size())), 6.0);
}

std::vector<std::size_t> LoopClusters::of_queries(int first, int last) const {
    std::vector<std::size_t> found;
    for (auto entry = by_query_.lower_bound(first);
         entry != by_query_.end() && entry->first <= last; ++entry)
        found.push_back(entry->second);
    return found;
}

std::size_t LoopClusters::add(const LoopCandidate& candidate, const StepChain& chain) {
    const std::size_t index = candidates_.size();
    std::size_t cluster = kNone;
    if (candidate.registers()) {
        const auto [first, last] =
            chain.around(candidate.query, kClusterGapM * chain.scale().of_travel);
        std::vector<std::size_t> near = of_queries(first, last);
        std::erase_if(near, [&](std::size_t other) { return cluster_of_[other] == kNone; });
        std::ranges::stable_sort(near, {}, [&](std::size_t other) {
            return std::abs(candidates_[other].query - candidate.query);
        });
        near.resize(std::min(near.size(), kMaxNeighbours));
        const LoopHeights heights = heights_of(chain, candidate);
        const auto agreeing = std::ranges::find_if(near, [&](std::size_t other) {
            return !has_left_level(clusters_[cluster_of_[other]].first_heights, heights) &&
                   loops_agree(chain, candidates_[other], candidate, kRegisteredTolerance);
        });
        cluster = agreeing != near.end() ? cluster_of_[*agreeing] : clusters_.size();
        LoopCluster& own = agreeing != near.end() ? clusters_[cluster] : clusters_.emplace_back();
        if (agreeing == near.end()) own.first_heights = heights;
        own.has_anchor |= candidate.is_anchor;
        const auto query_of = [&](std::size_t member) { return candidates_[member].query; };
        const auto place = std::ranges::lower_bound(own.distinct, candidate.query, {}, query_of);
        // A second loop of the same query is no further evidence.
        const bool is_repeat = place != own.distinct.end() && query_of(*place) == candidate.query;
        if ((candidate.is_distinct() || candidate.is_anchor) && !is_repeat)
            own.distinct.insert(place, index);
    }
    candidates_.push_back(candidate);
    cluster_of_.push_back(cluster);
    by_query_.emplace(candidate.query, index);
    return index;
}

std::vector<bool> find_supported(const StepChain& chain,
                                 std::span<const LoopCandidate> candidates) {
    constexpr std::size_t kNeighbours = 2;
    std::vector<bool> is_supported(candidates.size());
    for (std::size_t last = 0; last < candidates.size(); ++last) {
        const std::optional<PoseEstimate>& pose = candidates[last].estimate;
        const Tolerance tolerance = !pose                   ? Tolerance{HUGE_VAL, HUGE_VAL}
                                    : pose->has_translation ? kEstimateTolerance
                                                            : kYawOnlyTolerance;
        for (std::size_t back = 1; back <= std::min(kNeighbours, last); ++back) {
            if (loops_agree(chain, candidates[last - back], candidates[last], tolerance))
                is_supported[last - back] = is_supported[last] = true;
        }
    }
    return is_supported;
}

}  // namespace loopscope
