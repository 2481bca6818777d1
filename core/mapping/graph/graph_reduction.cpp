#include "core/mapping/graph/graph_reduction.h"

#include <map>

namespace loopscope {
namespace {

constexpr int kLoopsKeptAPlace = 4;
constexpr double kMaxBridgedM = 10;  // This much odometry may lead from a loop's query to a match.

}  // namespace

std::vector<GraphEdge> carried_to_first_passes(const StepChain& chain,
                                               std::vector<GraphEdge> loops) {
    std::ranges::stable_sort(loops, {}, &GraphEdge::to);
    std::map<int, GraphEdge> from_first_pass;  // This is keyed by the query.
    std::map<int, int> loops_at;
    for (GraphEdge& loop : loops) {
        GraphEdge carried = loop;
        const int first = chain.around(loop.from, kMaxBridgedM).first;
        const auto after = from_first_pass.upper_bound(loop.from);
        if (after != from_first_pass.begin() && std::prev(after)->first >= first) {
            const GraphEdge& earlier = std::prev(after)->second;
            carried.from = earlier.from;
            carried.T_from_to =
                earlier.T_from_to * chain.between(earlier.to, loop.from) * loop.T_from_to;
        }
        if (!loop.is_forced && ++loops_at[carried.from] > kLoopsKeptAPlace) loop = carried;
        if (loop.is_confirmed) from_first_pass.try_emplace(loop.to, carried);
    }
    return loops;
}

}  // namespace loopscope
