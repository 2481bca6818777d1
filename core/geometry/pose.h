#pragma once

#include <Eigen/Geometry>
#include <numbers>
#include <vector>

namespace loopscope {

/// A rigid transform. One named T_a_b takes points from frame b to frame a.
using Pose = Eigen::Isometry3d;

constexpr double kPi = std::numbers::pi;

constexpr double to_radians(double degrees) {
    return degrees * kPi / 180;
}

constexpr double to_degrees(double radians) {
    return radians * 180 / kPi;
}

/// The same angle within −180° … 180°.
double wrap_degrees(double degrees);

/// A pose in the plane: p' = Rot(yaw)·p + (x, y).
struct Pose2 {
    double x = 0;
    double y = 0;
    double yaw_deg = 0;
};

Pose to_pose(const Pose2& planar);

/// Drops height, roll and pitch.
Pose2 to_planar(const Pose& pose);

/// The pose at `share` (0 … 1) of the way from `from` to `to`.
Pose interpolate(const Pose& from, const Pose& to, double share);

double path_length_m(const std::vector<Pose>& poses);

}  // namespace loopscope
