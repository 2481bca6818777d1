#pragma once

#include "core/io/drives/drive.h"
#include "core/study/loop_check.h"

namespace loopscope {

/// The odometry corrected by the loops that Consensus finds and the consistency check confirms. It
/// stands in for ground truth, and is the same whichever method is being judged.
struct EstimatedReference {
    Drive drive;               // This is the study's drive, with the estimate as its poses.
    std::optional<Drive> map;  // So is this, if there is a map drive. Both are in the map's frame.
    std::vector<LoopCandidate> loops;  // These are numbered as the joint odometry is.
    std::size_t database_loops = 0;    // This counts those that join a query with the database.
    std::optional<Drift> drift;

    /// Why too little is confirmed to judge a method by; empty if enough is.
    std::string shortfall;

    const Drive& database() const { return map ? *map : drive; }

    /// The map drive's poses, if there is one, and then the drive's.
    std::vector<Pose> joint_poses() const;
};

/// What finds the loops: the default method, with only those of the user's choices that describe
/// the sensor and the size of the place.
UserConfig estimating_config(const ResolvedConfig& judged);

/// Adds the pairs that the user labelled true and that are no candidates yet, each with the
/// method's pose. A loop that the user added gets the user's pose.
void add_labelled_pairs(const StageContext& context, const JointOdometry& odometry,
                        std::vector<LoopCandidate>& candidates);

/// The registered ones of these loops, as confirmed edges.
std::vector<GraphEdge> to_edges(std::span<const LoopCandidate> loops, bool has_images);

/// `map` may be null. `own_loops` lie within either of two drives.
EstimatedReference estimate_reference(const Drive& drive, const Drive* map,
                                      const CheckedLoops& checked,
                                      std::span<const LoopCandidate> own_loops,
                                      const ParameterValues& settings, Job& job);

}  // namespace loopscope
