#pragma once

#include "core/mapping/merged_cloud.h"
#include "core/study/study.h"

namespace loopscope {

/// A loop that may go into a pose graph or a file.
struct LoopEdge {
    GraphEdge edge;  // It leads from the match to the query, by their own drives' numbers.
    Consistency consistency = Consistency::confirmed;
    bool is_on = true;  // It is confirmed and not switched off, or else switched on.
    LoopSpan span = LoopSpan::to_database;
    /// The back end confirmed it, and it is no match that the method's threshold accepts.
    bool is_further = false;

    ScanPair pair() const { return {edge.to, edge.from}; }
    LoopId id() const { return {pair(), span}; }
};

/// The loops that the user added, the accepted ones, those labelled true, and the back end's
/// further ones. Each has the user's pose, or else its registered pose if it has one. If the run
/// could not be checked, a loop is ambiguous only where registration judged it false. `config`
/// gives the edits and `graph.search`, which need no new run.
std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, Threshold threshold,
                                 const ResolvedConfig& config);

/// The same, under the configuration that the result was run with.
std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, Threshold threshold);

/// The loops of a pose graph.
struct GraphLoops {
    GraphLoops(std::vector<GraphEdge> loops = {}) : found(std::move(loops)) {}

    /// Takes those that are on.
    GraphLoops(const Study& study, const std::vector<LoopEdge>& loops);

    /// All of them, by the joint numbers.
    std::vector<GraphEdge> joint(const Study& study) const;

    /// These lead from a match to a query, by each drive's own numbers.
    std::vector<GraphEdge> found;
    std::vector<GraphEdge> own;  // These lie within the map or the drive, by the joint numbers.
};

/// Only the loops to the database that are on. They are what is exported.
std::vector<GraphEdge> confirmed_edges(const Study& study, const Result& result,
                                       Threshold threshold);

/// A single drive that has reference poses and no odometry has a map, but nothing to correct.
bool has_only_reference(const Study& study);

/// Throws InputError if there is no odometry to correct.
std::shared_ptr<const JointOdometry> odometry_to_correct(const Study& study, Job& job);

/// All of them by the joint numbers. Throws InputError if there are several drives, and no loop
/// joins any two.
std::vector<GraphEdge> joint_loops(const Study& study, const GraphLoops& loops);

/// The UTM zone of the first drive that has GNSS fixes. It is empty if none has.
std::string projection_of(const Study& study);

/// The given reference poses as one joint trajectory. It is empty unless each drive has them.
std::vector<Pose> joint_reference(const Study& study);

/// What the scans and the loops do to the odometry. With a map drive, each trajectory holds its
/// poses and then the other drive's, in the map's frame.
struct Correction {
    std::vector<Pose> poses;
    std::optional<double> error_before_m;  // against the reference poses, if there are any
    std::optional<double> error_after_m;
    /// This is as it was given, with each drive's moved rigidly to where the loops put it.
    std::vector<Pose> odometry;
    std::vector<Pose> reference;  // This is empty unless it was given.
    std::string problem;          // See GraphSolution.
    int cloud_poses = 0;          // This many leading poses are those of virtual scans.
    std::string apart;            // This names the sessions that no loop ties to the first.
    /// If fixes placed the poses, this names their UTM zone. The error after is then no test.
    std::string projection;

    /// Fills in the errors, unless the reference is empty.
    void measure_against(std::vector<Pose> reference_poses);
};

/// Throws InputError if there is no odometry.
Correction correct_odometry(const Study& study, const GraphLoops& loops,
                            const ParameterValues& settings, Job& job,
                            const std::optional<Drift>& drift = {});

/// The drive's scans with no submaps, which would repeat each scan under the uncorrected odometry.
MergedScans single_scans_of(const Drive& drive, const ParameterValues& settings);

MergedCloud merged_cloud_of(const Study& study, const ParameterValues& settings, Job& job,
                            std::size_t max_points = MergedCloud::kMaxPoints);

}  // namespace loopscope
