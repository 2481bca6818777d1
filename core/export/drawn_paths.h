#pragma once

#include "core/study/study.h"

namespace loopscope {

/// Where a map of the loops puts each scan.
struct DrawnPaths {
    /// Uses the reference poses, or else the result's estimate, or else the odometry, or else a
    /// circle. `result` may be null.
    DrawnPaths(const Study& study, const Result* result);
    DrawnPaths() = default;

    std::vector<Pose> query_poses;
    std::vector<Pose> database_poses;  // These are the same poses if there is no map drive.
    /// The first and the end of each map drive's poses. A merged cloud's virtual scans are no line.
    std::vector<std::pair<int, int>> map_lines;
    int cloud_poses = 0;

    bool is_to_scale = false;  // The scans are not on a circle.
    bool is_estimated = false;

    /// Nothing puts the two drives into one frame, so one is drawn beside the other.
    bool is_side_by_side = false;
};

}  // namespace loopscope
