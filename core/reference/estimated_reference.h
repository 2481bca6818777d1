#pragma once

#include "core/config/resolved_config.h"
#include "core/mapping/loop_closing.h"
#include "core/reference/reference_poses.h"

namespace loopscope {

/// The odometry corrected by the loops that Consensus finds and the back end confirms. It stands in
/// for ground truth, and is the same whichever method is being judged.
struct EstimatedReference {
    std::vector<Pose> poses;      // These are the drive's.
    std::vector<Pose> map_poses;  // With a map drive, both lists are in its frame.
    std::size_t loops = 0;
    std::optional<Drift> drift;
    /// Why too little is confirmed to judge a method by; empty if enough is.
    std::string shortfall;
    std::string graph_problem;

    ReferencePoses reference() const { return {poses, map_poses.empty() ? poses : map_poses}; }

    /// The map drive's poses, if there is one, and then the drive's.
    std::vector<Pose> joint_poses() const;
};

/// What finds the loops: the default method, with only those of the user's choices that describe
/// the sensor and the site.
UserConfig estimating_config(const ResolvedConfig& judged);

/// Loops that the user switched off within one of two drives are left out.
EstimatedReference estimate_reference(const JointOdometry& odometry, const ClosedLoops& closed,
                                      const ResolvedConfig& finder, const GraphSolver& solve);

}  // namespace loopscope
