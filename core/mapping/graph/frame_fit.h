#pragma once

#include "core/geometry/graph_edge.h"
#include "core/geometry/uncertain_step.h"

namespace loopscope {

/// One scan's pose in two frames.
struct PoseInTwoFrames {
    Pose T_target_scan;
    Pose T_source_scan;
};

/// Whether two poses are within 2 m in the plane and 3° about any axis. Height is left out, since
/// even good references drift in it.
bool frames_agree(const Pose& one, const Pose& other);

/// The T_target_source that most of the poses agree on. There must be at least one.
Pose fit_frames(std::span<const PoseInTwoFrames> poses);

/// The odometry with each segment between lost steps moved rigidly to where the loops put it. The
/// first segment stays, and one that no loop leads to follows the one before it.
std::vector<Pose> place_segments(OdometryView odometry, std::span<const GraphEdge> loops);

}  // namespace loopscope
