#pragma once

#include "core/export/drawn_paths.h"

namespace loopscope::ui {

/// Where each scan is drawn: its x and y, with time as the height.
struct DriveMap : DrawnPaths {
    DriveMap() = default;

    /// Draws the result's estimated reference in place of the odometry, if it has one.
    explicit DriveMap(const Study& study, const Result* result = nullptr);

    std::vector<Eigen::Vector3d> queries;   // by scan number
    std::vector<Eigen::Vector3d> database;  // the map drive, below the queries; or the same drive
    std::vector<Eigen::Vector3d> odometry;  // laid onto the first reference pose

    /// How far the scans corrected the step to each query scan. It is empty unless they checked an
    /// odometry.
    std::vector<float> corrections_m;

    /// Each drive's own, once the result has its odometry.
    std::vector<UncertainStep> query_steps;
    std::vector<UncertainStep> map_steps;
    bool has_map = false;

    /// All that a camera must keep in view, down to the ground.
    std::vector<Eigen::Vector3d> all_places(bool with_odometry) const;
};

}  // namespace loopscope::ui
