#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// The reference poses that the user gave. They pick keyframes, judge results and label training
/// data. A test makes sure that no file of the methods, the back end or the Detector sees this
/// type.
struct GroundTruth {
    std::vector<Pose> poses;  // T_world_scan, z up; one a scan, or none at all

    bool empty() const { return poses.empty(); }
};

}  // namespace loopscope
