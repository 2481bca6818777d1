#include "core/mapping/consistency/planar_odometry.h"

#include <cmath>

namespace loopscope {

PlanarLoop to_planar_loop(std::span<const Pose> odometry, int query, int match,
                          const Pose& T_match_query) {
    const Pose claimed = odometry[match] * T_match_query;
    const Eigen::Matrix3d turn = claimed.linear() * odometry[query].linear().transpose();
    return {query,
            match,
            {(claimed.translation() - odometry[match].translation()).head<2>(),
             std::atan2(turn(1, 0) - turn(0, 1), turn(0, 0) + turn(1, 1))},
            claimed.translation().z() - odometry[query].translation().z()};
}

PathMoments PathMoments::moved(const PlanarMotion& motion) const {
    const Eigen::Matrix2d rotation = motion.rotation();
    const Eigen::Vector2d turned = rotation * first;
    const Eigen::Matrix2d mixed = turned * motion.shift.transpose();
    return {length_m, turned + length_m * motion.shift,
            rotation * second * rotation.transpose() + mixed + mixed.transpose() +
                length_m * motion.shift * motion.shift.transpose()};
}

void PathMoments::add(const PathMoments& other, double sign) {
    length_m += sign * other.length_m;
    first += sign * other.first;
    second += sign * other.second;
}

PlanarOdometry::PlanarOdometry(std::span<const Pose> odometry, double correction_rad_per_m)
    : correction_rad_per_m_(correction_rad_per_m),
      positions_{Eigen::Vector2d::Zero()},
      moments_(1) {
    for (std::size_t scan = 1; scan < odometry.size(); ++scan) {
        const Eigen::Vector2d step =
            (odometry[scan].translation() - odometry[scan - 1].translation()).head<2>();
        PathMoments sums = moments_.back();
        const Eigen::Vector2d position =
            positions_.back() + Eigen::Rotation2Dd(correction_rad_per_m * sums.length_m) * step;
        sums.add(
            {step.norm(), step.norm() * position, step.norm() * position * position.transpose()});
        positions_.push_back(position);
        moments_.push_back(sums);
    }
}

PathMoments PlanarOdometry::moments(int from, int to) const {
    PathMoments sums = moments_[std::max(from, to)];
    sums.add(moments_[std::min(from, to)], -1);
    return sums;
}

}  // namespace loopscope
