#pragma once

#include "core/mapping/pose_graph.h"
#include "core/study/study.h"

namespace loopscope {

/// A loop that may go into a pose graph or a file.
struct LoopEdge {
    GraphEdge edge;
    Consistency consistency = Consistency::confirmed;
    bool is_on = true;  // It is confirmed and not switched off, or else switched on.

    ScanPair pair() const { return {edge.to, edge.from}; }
};

/// The loops that the user added, the accepted ones, and those labelled true. Each has the user's
/// pose, or else its registered pose if it has one. If the run could not be checked, a loop is
/// ambiguous only where registration judged it false.
std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, double threshold,
                                 const GraphEdits& edits);

/// The same, under the edits that the result was run with.
std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, double threshold);

/// Only those that are on. They are what is exported, and what corrects the trajectory.
std::vector<GraphEdge> confirmed_edges(const Study& study, const Result& result, double threshold);

/// A single drive that has reference poses and no odometry has a map, but nothing to correct.
bool has_only_reference(const Study& study);

/// Throws InputError if there is no odometry to correct.
void require_odometry(const Study& study);

/// The loops of a pose graph.
struct GraphLoops {
    GraphLoops(std::vector<GraphEdge> loops = {}) : found(std::move(loops)) {}

    /// With a map drive, this also finds each drive's own loops.
    GraphLoops(std::vector<GraphEdge> loops, Study& study, const ResolvedConfig& config, Job& job);

    std::vector<GraphEdge>
        found;                   // These lead from a match to a query, by each drive's own numbers.
    std::vector<GraphEdge> own;  // These lie within either of two drives, by the joint numbers.
};

/// All of them by the joint numbers. Throws InputError unless the loops put two drives into one
/// frame.
std::vector<GraphEdge> joint_loops(const Study& study, const GraphLoops& loops);

/// The given reference poses as one joint trajectory. It is empty unless each drive has them.
std::vector<Pose> joint_reference(const Study& study);

/// What loops do to the odometry. With a map drive, each trajectory holds its poses and then the
/// other drive's, in the map's frame.
struct Correction {
    std::vector<Pose> poses;
    std::optional<double> error_before_m;  // against the reference poses, if there are any
    std::optional<double> error_after_m;
    std::vector<Pose> odometry;   // Each drive's is moved rigidly to where the loops put it.
    std::vector<Pose> reference;  // This is empty unless it was given.
};

/// Throws InputError if there is no odometry, or if no loop joins two drives.
Correction correct_odometry(const Study& study, const GraphLoops& loops,
                            const ParameterValues& settings, const Job& job,
                            const std::optional<Drift>& drift = {});

}  // namespace loopscope
