#include "core/geometry/cloud.h"

#include <algorithm>

namespace loopscope {

Cloud transformed(Cloud cloud, const Pose& T_new_old) {
    const Eigen::Matrix3f rotation = T_new_old.linear().cast<float>();
    const Eigen::Vector3f translation = T_new_old.translation().cast<float>();
    for (Point& point : cloud) {
        const Eigen::Vector3f moved =
            rotation * Eigen::Vector3f(point.x, point.y, point.z) + translation;
        point = {moved.x(), moved.y(), moved.z(), point.intensity};
    }
    return cloud;
}

Cloud2 transformed(Cloud2 cloud, const Pose2& T_new_old) {
    const Eigen::Matrix2f rotation =
        Eigen::Rotation2Dd(to_radians(T_new_old.yaw_deg)).toRotationMatrix().cast<float>();
    const Eigen::Vector2f translation = Eigen::Vector2d(T_new_old.x, T_new_old.y).cast<float>();
    for (Eigen::Vector2f& point : cloud) point = rotation * point + translation;
    return cloud;
}

bool has_intensity(const Cloud& cloud) {
    return std::ranges::any_of(
        cloud, [&](const Point& point) { return point.intensity != cloud.front().intensity; });
}

}  // namespace loopscope
