#include "core/geometry/pose.h"

#include <cmath>

namespace loopscope {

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

double path_length_m(const std::vector<Pose>& poses) {
    double length_m = 0;
    for (std::size_t i = 1; i < poses.size(); ++i) {
        length_m += (poses[i].translation() - poses[i - 1].translation()).norm();
    }
    return length_m;
}

}  // namespace loopscope
