#pragma once

#include "core/study/study.h"

namespace loopscope::ui {

/// Where each scan is drawn: its x and y, with time as the height.
struct DriveMap {
    DriveMap() = default;

    /// Draws the result's estimated reference in place of the odometry, if it has one.
    explicit DriveMap(const Study& study, const Result* result = nullptr);

    std::vector<Eigen::Vector3d> queries;   // by scan number
    std::vector<Eigen::Vector3d> database;  // the map drive, below the queries; or the same drive
    std::vector<Eigen::Vector3d> odometry;  // laid onto the first reference pose
    std::vector<Pose> query_poses;          // the reference, or else the odometry, or else a circle
    std::vector<Pose> database_poses;
    bool is_to_scale = false;  // not on the circle
    bool has_map = false;

    /// All that a camera must keep in view, down to the ground.
    std::vector<Eigen::Vector3d> all_places(bool with_odometry) const;
};

}  // namespace loopscope::ui
