#pragma once

#include "core/mapping/graph/pose_graph.h"
#include "core/mapping/loop_search.h"

// This runs the back end over whole drives. All scans have their joint numbers.

namespace loopscope {

struct LoopClosingOptions {
    BackEndOptions back_end;
    LoopSearchOptions search;
    /// A label overrules the check. A pair that is labelled true must be among the candidates.
    LoopLabels labels;
};

/// Optimises the odometry with these loops. The caller may cache that.
using GraphSolver = std::function<std::shared_ptr<const GraphSolution>(
    std::vector<GraphEdge> loops, const std::optional<Drift>& drift)>;

/// A run's candidates, and what the back end made of them.
struct ClosedLoops {
    std::vector<LoopCandidate> candidates;
    std::vector<ConsistencyVerdict> verdicts;  // These are in the order of the candidates.
    /// It also holds the loops that it started with, and those that it found along the trajectory.
    std::shared_ptr<const BackEnd> back_end;
    /// The same before any loop that the user vouches for had a say.
    std::shared_ptr<const BackEnd> unlabelled;
};

/// Registers the candidates that could be confirmed, and then searches for further loops wherever
/// the corrected trajectory meets itself.
ClosedLoops close_loops(const JointOdometry& odometry, std::vector<LoopCandidate> candidates,
                        const LoopClosingOptions& options, PairRegistrar& registrar,
                        const GraphSolver& solve, Job& job);

/// Checks another method's candidates against the loops that are closed already.
ClosedLoops check_against(const ClosedLoops& closed, std::vector<LoopCandidate> candidates,
                          const LoopLabels& labels, PairRegistrar& registrar, Job& job);

/// What speaks against a loop of the user's.
struct LoopConflict {
    PoseError error;       // This is against what the odometry and the confirmed loops say.
    int contradicted = 0;  // This counts the confirmed loops that cannot be true as well.

    /// "contradicts 24 confirmed loops, by 12.0 m and 3°".
    std::string text() const;
};

/// Returns nothing if drift can explain the loop.
std::optional<LoopConflict> find_conflict(const BackEnd& back_end, int query, int match,
                                          const Pose& T_match_query);

}  // namespace loopscope
