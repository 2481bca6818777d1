#include "core/mapping/consistency/segment_link.h"

#include "core/base/statistics.h"

namespace loopscope {
namespace {

// Within this travel of a loop, a query that is as near to the other path as the loops are, or else
// this near, should be matched to a scan that is at most the slack further away.
constexpr double kPlacedTravelM = 60;
constexpr double kMinMeetingDistanceM = 4;
constexpr double kMatchSlackM = 6;
constexpr double kMinMatchedShare = 0.6;

}  // namespace

bool is_matched_where_paths_meet(const StepChain& chain, const LoopClusters& clusters,
                                 std::span<const std::size_t> loops) {
    std::vector<double> offsets_m;
    std::map<int, const LoopCandidate*> nearest_loop;  // This has an entry for each query in reach.
    for (const std::size_t index : loops) {
        const LoopCandidate& loop = clusters.candidate(index);
        offsets_m.push_back(loop.T_match_query().translation().norm());
        const auto [first, last] = chain.around(loop.query, kPlacedTravelM);
        for (const std::size_t other : clusters.of_queries(first, last)) {
            const int query = clusters.candidate(other).query;
            const LoopCandidate*& nearest = nearest_loop[query];
            if (nearest == nullptr ||
                chain.travel_m(query, loop.query) < chain.travel_m(query, nearest->query))
                nearest = &loop;
        }
    }
    const double meeting_m = std::max(kMinMeetingDistanceM, median(std::move(offsets_m)) + 1);
    double meetings = 0;
    double matched = 0;
    for (const auto& [query, loop] : nearest_loop) {
        const Pose placed =
            chain.at(loop->match) * loop->T_match_query() * chain.between(loop->query, query);
        const auto distance_m = [&](int pose) {
            return (chain.at(pose).translation() - placed.translation()).norm();
        };
        auto [pose, last] = chain.around(loop->match, 2 * kPlacedTravelM);
        while (pose <= last && distance_m(pose) > meeting_m) ++pose;
        if (pose > last) continue;
        meetings += 1;
        const int own_match = loop->match;
        // A match in a third segment may be of the same place, so it is no sign against the link.
        const auto is_matched = [&](std::size_t index) {
            const LoopCandidate& other = clusters.candidate(index);
            return chain.is_cut_between(other.match, own_match)
                       ? other.is_distinct()
                       : distance_m(other.match) <= meeting_m + kMatchSlackM;
        };
        matched += std::ranges::any_of(clusters.of_queries(query, query), is_matched) ? 1 : 0;
    }
    return matched >= kMinMatchedShare * meetings;
}

}  // namespace loopscope
