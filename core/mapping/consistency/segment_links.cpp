#include "core/mapping/consistency/segment_links.h"

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/mapping/consistency/drift_search.h"

namespace loopscope {
namespace {

constexpr std::size_t kSeedsTried = 8;
constexpr std::size_t kMinSeedLoops = 3;
constexpr std::size_t kMinLinkLoops = 8;
constexpr double kAssumedDriftRate = 0.01;  // The drift is not known until the segments are linked.

// Within this travel of a loop, a query that is as near to the other path as the loops are, or else
// this near, should be matched to a scan that is at most the slack further away.
constexpr double kPlacedTravelM = 60;
constexpr double kMinMeetingDistanceM = 4;
constexpr double kMatchSlackM = 6;
constexpr double kMinMatchedShare = 0.6;

/// One placement of a segment against another: a run, and those that agree with it.
struct Link {
    std::size_t seed = 0;
    double log_odds = 0;
    std::vector<PlanarLoop> loops;
    std::vector<std::size_t> contradicted;  // These index the runs.
};

/// `open` lists the runs that `graph` cannot test.
Link grow_link(LoopGraph&& graph, std::span<const LoopRun> runs,
               const std::vector<std::size_t>& open, std::size_t seed) {
    Link link{seed, appearance_log_odds(runs[seed]), runs[seed].distinct};
    for (const PlanarLoop& loop : runs[seed].spread) graph.add(loop);
    for (const std::size_t index : open) {
        if (index == seed) continue;
        const RunTest test = test_run(graph, runs[index], kAssumedDriftRate);
        if (test.is_contradicted) link.contradicted.push_back(index);
        if (test.log_odds < kConfirmationLogOdds) continue;
        link.log_odds += test.log_odds;
        link.loops.insert(link.loops.end(), runs[index].distinct.begin(),
                          runs[index].distinct.end());
        for (const PlanarLoop& loop : runs[index].spread) graph.add(loop);
    }
    return link;
}

/// A look-alike place ends somewhere, and the paths then seem to go on together with no match.
bool is_matched_where_paths_meet(const PlanarOdometry& path,
                                 std::span<const LoopCandidate> candidates, const Link& link) {
    std::vector<double> offsets_m;
    offsets_m.reserve(link.loops.size());
    for (const PlanarLoop& loop : link.loops) offsets_m.push_back(loop.match_to_query.shift.norm());
    const double meeting_m = std::max(kMinMeetingDistanceM, median(std::move(offsets_m)) + 1);
    double meetings = 0;
    double matched = 0;
    for (const LoopCandidate& candidate : candidates) {
        const PlanarLoop nearest = std::ranges::min(link.loops, {}, [&](const PlanarLoop& loop) {
            return path.cost_m(loop.query, candidate.query);
        });
        if (path.cost_m(nearest.query, candidate.query) > kPlacedTravelM) continue;
        const PlanarMotion placed = path.at(nearest.match) * nearest.match_to_query *
                                    path.at(nearest.query).inverse() * path.at(candidate.query);
        const auto is_within = [&](int scan, double distance_m) {
            return !path.is_cut_between(scan, nearest.match) &&
                   (path.at(scan).shift - placed.shift).norm() <= distance_m;
        };
        bool meets = false;
        for (int scan = 0; scan < path.size() && !meets; ++scan) meets = is_within(scan, meeting_m);
        meetings += meets ? 1 : 0;
        matched += meets && is_within(candidate.match, meeting_m + kMatchSlackM) ? 1 : 0;
    }
    return matched >= kMinMatchedShare * meetings;
}

/// The run that links two more segments, if there is one.
std::optional<std::size_t> find_seed(const PlanarOdometry& path,
                                     std::span<const LoopCandidate> candidates,
                                     std::span<const LoopRun> runs, const Job& job) {
    const auto trusted_graph = [&] {
        LoopGraph graph(path);
        for (const LoopRun& run : runs) {
            for (const PlanarLoop& loop :
                 run.is_trusted ? std::span(run.spread) : std::span<const PlanarLoop>())
                graph.add(loop);
        }
        return graph;
    };
    const LoopGraph graph = trusted_graph();
    std::vector<std::size_t> open;
    for (std::size_t index = 0; index < runs.size() && !runs[index].distinct.empty(); ++index) {
        if (graph.test(runs[index].distinct.front()).is_open) open.push_back(index);
    }
    std::vector<Link> links;
    for (const std::size_t seed : std::span(open).first(std::min(open.size(), kSeedsTried))) {
        job.throw_if_cancelled();
        if (runs[seed].distinct.size() < kMinSeedLoops) break;
        Link link = grow_link(trusted_graph(), runs, open, seed);
        if (is_matched_where_paths_meet(path, candidates, link)) links.push_back(std::move(link));
    }
    for (const Link& link : links) {
        const auto is_rival = [&](const Link& other) {
            return std::ranges::count(link.contradicted, other.seed) > 0 &&
                   other.log_odds > link.log_odds - kConfirmationLogOdds;
        };
        if (link.loops.size() >= kMinLinkLoops && std::ranges::none_of(links, is_rival))
            return link.seed;
    }
    return std::nullopt;
}

}  // namespace

void link_segments(OdometryView odometry, std::span<const LoopCandidate> candidates,
                   std::vector<LoopRun>& runs, const Job& job) {
    const PlanarOdometry path(odometry, 0);
    if (!path.is_cut_between(0, path.size() - 1)) return;
    while (const auto seed = find_seed(path, candidates, runs, job)) {
        runs[*seed].is_trusted = true;
        sort_by_strength(runs);
    }
}

}  // namespace loopscope
