#pragma once

#include <vector>

#include "core/mapping/consistency/cycle.h"

namespace loopscope {

/// The odometry with some of the confirmed loops. A pose is predicted along the shortest way
/// through both (Olson's Dijkstra projection), which needs no optimisation and never overstates
/// what is known.
class LoopGraph {
public:
    /// `loop_deviations` are those of a registered loop's turn and position.
    LoopGraph(StepChain chain, const Vector6& loop_deviations)
        : chain_(std::move(chain)), loop_deviations_(loop_deviations) {}

    StepChain& chain() { return chain_; }
    const StepChain& chain() const { return chain_; }

    void add(int query, int match, const Pose& T_match_query);

    std::size_t loops() const { return jumps_.size() / 2; }

    /// Takes back all but the first `count` loops.
    void keep_loops(std::size_t count);

    /// The travel from this pose to the nearest end of a loop.
    double travel_to_loop_m(int pose) const;

    /// Without a pose, the error is 0.
    Cycle close(int query, int match, const std::optional<Pose>& T_match_query = {}) const;

private:
    /// One direction of a loop. The two have neighbouring indices, which differ in the last bit.
    struct Jump {
        int from = 0;
        int to = 0;
        Pose T_from_to;
        std::size_t end = 0;  // This is its place in `ends_`.
    };

    struct End {
        int pose = 0;
        std::size_t jump = 0;
    };

    std::vector<std::size_t> shortest_way(int from, int to) const;
    void number_ends(std::size_t first);

    StepChain chain_;
    Vector6 loop_deviations_;
    std::vector<Jump> jumps_;
    std::vector<End> ends_;  // These are where the jumps start, in the order of the poses.
};

}  // namespace loopscope
