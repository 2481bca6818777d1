#pragma once

#include <Eigen/Geometry>
#include <numbers>
#include <optional>
#include <span>
#include <vector>

namespace loopscope {

/// A rigid transform. One named T_a_b takes points from frame b to frame a.
using Pose = Eigen::Isometry3d;

using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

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

/// Rz(yaw) · Ry(pitch) · Rx(roll), of roll, pitch and yaw in radians.
Pose from_euler(const Eigen::Vector3d& place, const Eigen::Vector3d& angles);
Eigen::Vector3d euler_angles_of(const Pose& pose);

/// The rotation's axis, times its angle in radians.
Eigen::Vector3d rotation_vector_of(const Eigen::Matrix3d& rotation);

Eigen::Matrix3d rotation_about(const Eigen::Vector3d& rotation_vector);

/// The least rotation that turns this direction to +z.
Pose turning_upright(const Eigen::Vector3d& up);

/// The same places, level and facing the way that the track goes on.
std::vector<Pose> facing_along_track(std::vector<Pose> poses);

double path_length_m(const std::vector<Pose>& poses);

/// The pose of a 3×4 matrix in row order, or none if its left part is not nearly a rotation.
std::optional<Pose> pose_from_rows(std::span<const double, 12> values);

/// None if the quaternion is not nearly of length 1.
std::optional<Pose> pose_from_quaternion(const Eigen::Vector3d& place,
                                         const Eigen::Quaterniond& rotation);

}  // namespace loopscope
