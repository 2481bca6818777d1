#include "core/geometry/pose.h"

#include <cmath>

namespace loopscope {

constexpr double kRotationTolerance = 0.05;  // passes files rounded to two decimals

double wrap_degrees(double degrees) {
    return std::remainder(degrees, 360.0);
}

Pose to_pose(const Pose2& planar) {
    return Eigen::Translation3d(planar.x, planar.y, 0) *
           Eigen::AngleAxisd(to_radians(planar.yaw_deg), Eigen::Vector3d::UnitZ());
}

Pose2 to_planar(const Pose& pose) {
    return {pose(0, 3), pose(1, 3), to_degrees(std::atan2(pose(1, 0), pose(0, 0)))};
}

Pose interpolate(const Pose& from, const Pose& to, double share) {
    const Eigen::Vector3d position = (1 - share) * from.translation() + share * to.translation();
    return Eigen::Translation3d(position) *
           Eigen::Quaterniond(from.linear()).slerp(share, Eigen::Quaterniond(to.linear()));
}

Pose from_euler(const Eigen::Vector3d& place, const Eigen::Vector3d& angles) {
    return Eigen::Translation3d(place) * Eigen::AngleAxisd(angles.z(), Eigen::Vector3d::UnitZ()) *
           Eigen::AngleAxisd(angles.y(), Eigen::Vector3d::UnitY()) *
           Eigen::AngleAxisd(angles.x(), Eigen::Vector3d::UnitX());
}

Eigen::Vector3d euler_angles_of(const Pose& pose) {
    const double level = std::hypot(pose(0, 0), pose(1, 0));
    const double pitch = std::atan2(-pose(2, 0), level);
    if (level < 1e-7)
        return {0, pitch, std::atan2(-pose(0, 1), pose(1, 1))};  // roll and yaw are one turn here
    return {std::atan2(pose(2, 1), pose(2, 2)), pitch, std::atan2(pose(1, 0), pose(0, 0))};
}

Eigen::Vector3d rotation_vector_of(const Eigen::Matrix3d& rotation) {
    const Eigen::AngleAxisd turn(rotation);
    return turn.angle() * turn.axis();
}

Eigen::Matrix3d rotation_about(const Eigen::Vector3d& rotation_vector) {
    return Eigen::AngleAxisd(rotation_vector.norm(), rotation_vector.normalized())
        .toRotationMatrix();
}

Pose turning_upright(const Eigen::Vector3d& up) {
    const Eigen::Vector3d axis = up.cross(Eigen::Vector3d::UnitZ());
    if (axis.norm() > 1e-9)
        return Pose(Eigen::AngleAxisd(std::atan2(axis.norm(), up.z()), axis.normalized()));
    Pose turn = Pose::Identity();
    if (up.z() < 0) turn.linear().diagonal() << 1, -1, -1;
    return turn;
}

std::vector<Pose> facing_along_track(std::vector<Pose> poses) {
    constexpr double kBaseM = 3;
    double yaw = 0;
    std::size_t ahead = 0;
    for (std::size_t i = 0; i < poses.size(); ++i) {
        const auto way = [&] {
            return Eigen::Vector2d((poses[ahead].translation() - poses[i].translation()).head<2>());
        };
        ahead = std::max(ahead, i);
        while (ahead < poses.size() && way().norm() < kBaseM) ++ahead;
        if (ahead < poses.size()) yaw = std::atan2(way().y(), way().x());
        poses[i] = from_euler(poses[i].translation(), {0, 0, yaw});
    }
    return poses;
}

double path_length_m(const std::vector<Pose>& poses) {
    double length_m = 0;
    for (std::size_t i = 1; i < poses.size(); ++i) {
        length_m += (poses[i].translation() - poses[i - 1].translation()).norm();
    }
    return length_m;
}

std::optional<Pose> pose_from_rows(std::span<const double, 12> values) {
    const Eigen::Map<const Eigen::Matrix<double, 3, 4, Eigen::RowMajor>> matrix(values.data());
    const Eigen::Matrix3d rotation = matrix.leftCols<3>();
    const double skew = (rotation * rotation.transpose() - Eigen::Matrix3d::Identity()).norm();
    if (!(skew < kRotationTolerance) || rotation.determinant() < 0) return std::nullopt;
    return Eigen::Translation3d(matrix.col(3)) * Eigen::Quaterniond(rotation).normalized();
}

std::optional<Pose> pose_from_quaternion(const Eigen::Vector3d& place,
                                         const Eigen::Quaterniond& rotation) {
    if (!(std::abs(rotation.norm() - 1) < kRotationTolerance)) return std::nullopt;
    return Eigen::Translation3d(place) * rotation.normalized();
}

}  // namespace loopscope
