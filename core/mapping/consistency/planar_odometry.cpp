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

PlanarOdometry::PlanarOdometry(OdometryView odometry, double correction_rad_per_m)
    : correction_rad_per_m_(correction_rad_per_m),
      positions_{Eigen::Vector2d::Zero()},
      segments_{0},
      moments_(1),
      variances_(1),
      costs_m_{0} {
    constexpr double kCostOfAMetreOffM = 50;
    constexpr double kCostOfLossM = 1e7;

    for (int scan = 1; scan < std::ssize(odometry.poses); ++scan) {
        const UncertainStep doubt = odometry.doubt_at(scan);
        const bool is_lost = doubt.fault == StepFault::lost;
        Eigen::Vector2d step =
            (odometry.poses[scan].translation() - odometry.poses[scan - 1].translation()).head<2>();
        if (is_lost) step.setZero();
        const Eigen::Vector2d position =
            positions_.back() +
            Eigen::Rotation2Dd(correction_rad_per_m * travel_m(scan - 1)) * step;
        positions_.push_back(position);
        segments_.push_back(segments_.back() + (is_lost ? 1 : 0));
        moments_.push_back(moments_.back());
        moments_.back().add(PathMoments{step.norm()}.moved({position}));
        costs_m_.push_back(costs_m_.back() + step.norm() +
                           (is_lost ? kCostOfLossM : kCostOfAMetreOffM * doubt.deviation_m));
        variances_.push_back(variances_.back());
        if (is_lost) continue;
        variances_.back().shift_m2 += doubt.deviation_m * doubt.deviation_m;
        variances_.back().turns.add(
            PathMoments{doubt.deviation_rad * doubt.deviation_rad}.moved({position}));
    }
}

StepVariances PlanarOdometry::variances(int from, int to) const {
    const StepVariances& before = variances_[std::min(from, to)];
    StepVariances sums = variances_[std::max(from, to)];
    sums.shift_m2 -= before.shift_m2;
    sums.turns.add(before.turns, -1);
    return sums;
}

PathMoments PlanarOdometry::moments(int from, int to) const {
    PathMoments sums = moments_[std::max(from, to)];
    sums.add(moments_[std::min(from, to)], -1);
    return sums;
}

}  // namespace loopscope
