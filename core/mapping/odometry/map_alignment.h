#pragma once

#include "core/mapping/odometry/local_map.h"

namespace loopscope {

/// How a scan's points lie in the local map.
struct MapAlignment {
    Pose T_world_scan;

    /// The information in the weakest horizontal direction, over that in the strongest. It is near
    /// 0 where the scan can slide.
    double constraint = 0;
    /// That weakest direction, along the world's axes.
    Eigen::Vector3d weak_axis = Eigen::Vector3d::UnitX();
    /// The variances of the turn about each of the world's axes, and then of the position, if the
    /// points' errors were independent.
    Vector6 variances = Vector6::Zero();
    /// The mean robust weight of the points. It is 1 if all lie right on their surfaces.
    double closeness = 0;
};

struct AlignmentOptions {
    double tolerance_m =
        1;  // The robust loss's scale. Points further off their surface count little.
    int iterations = 10;
    bool is_planar = false;  // Only x, y and yaw may change.
};

/// Point-to-surface ICP by Gauss-Newton. A weak prior holds the pose at `guess` in any direction
/// that the points leave open.
MapAlignment align_to_map(const Cloud& points, LocalMap& map, const Pose& guess,
                          const AlignmentOptions& options);

/// The share of a scan's points that lie within a voxel of the map.
struct InlierShare {
    double of_all = 0;

    /// This leaves out the points that have nothing of the map within reach. It stays high when a
    /// door opens onto a new place, and is low for a fit by chance.
    double of_mapped = 0;
};

InlierShare inliers_in_map(const Cloud& points, LocalMap& map, const Pose& T_world_scan);

}  // namespace loopscope
