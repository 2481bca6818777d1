#pragma once

#include "core/io/drives/drive.h"
#include "core/io/drives/scan.h"
#include "core/io/layouts/layout.h"

namespace loopscope {

/// All keyframes of a stereo odometry, with x forward and z up. Each list has one item for each,
/// but for `keyframe_of_scan`: the keyframes just after a start only accumulate points, and are no
/// scans.
struct StereoHistory {
    std::vector<int> ids;
    std::vector<Pose> odometry;  // joined across restarts
    std::vector<int> starts;     // the keyframe at which the odometry last started
    std::vector<Scan> hosted;    // its own points, in its frame; empty if there is no point file
    std::vector<int> keyframe_of_scan;
};

/// Reads a recording in the stereo-odometry layout. Throws InputError.
Drive read_stereo_drive(const Recording& files);

}  // namespace loopscope
