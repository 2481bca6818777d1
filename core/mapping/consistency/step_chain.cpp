#include "core/mapping/consistency/step_chain.h"

#include <numeric>

namespace loopscope {
namespace {

// Under a drift rate r, this much travel gives random errors of r times its length, and r radians.
constexpr double kRandomWalkLengthM = 100;
constexpr double kVerticalWalkRate = 0.005;

constexpr double kCostOfAMetreOffM = 50;
constexpr double kCostOfLossM = 1e7;

Matrix6 adjoint_of(const Pose& motion) {
    Matrix6 adjoint = Matrix6::Zero();
    adjoint.topLeftCorner<3, 3>() = adjoint.bottomRightCorner<3, 3>() = motion.linear();
    adjoint.bottomLeftCorner<3, 3>() = -motion.linear().colwise().cross(motion.translation());
    return adjoint;
}

Matrix6 noise_at(const Eigen::Vector3d& place, const Vector6& deviations) {
    const Matrix6 spread = adjoint_of(Pose(Eigen::Translation3d(place))) * deviations.asDiagonal();
    return spread * spread.transpose();
}

}  // namespace

WayErrors WayErrors::moved(const Pose& motion) const {
    const Matrix6 adjoint = adjoint_of(motion);
    WayErrors errors = *this;
    errors.planar_walk = adjoint * planar_walk * adjoint.transpose();
    errors.fixed = adjoint * fixed * adjoint.transpose();
    errors.steady = adjoint * steady;
    return errors;
}

void WayErrors::add_noise(const Eigen::Vector3d& place, const Vector6& deviations) {
    fixed += noise_at(place, deviations);
}

WayErrors& WayErrors::operator+=(const WayErrors& other) {
    planar_walk += other.planar_walk;
    fixed += other.fixed;
    steady += other.steady;
    travel_m += other.travel_m;
    climb_m += other.climb_m;
    lost_steps += other.lost_steps;
    unguessed_steps += other.unguessed_steps;
    doubtful_steps += other.doubtful_steps;
    return *this;
}

StepChain::StepChain(const Eigen::Matrix3d& R_world_first, PlaceScale scale)
    : scale_(scale), nodes_{{Pose(R_world_first)}} {}

StepChain::StepChain(OdometryView odometry, PlaceScale scale)
    : StepChain(odometry.poses.front().linear(), scale) {
    for (int scan = 1; scan < std::ssize(odometry.poses); ++scan)
        add(odometry.poses[scan - 1].inverse() * odometry.poses[scan], odometry.doubt_at(scan));
}

void StepChain::add(const Pose& step, const UncertainStep& doubt) {
    Node node = nodes_.back();
    WayErrors& sums = node.sums;
    const Eigen::Vector3d from = node.T_world_pose.translation();
    node.T_world_pose = node.T_world_pose * step;
    node.doubt = doubt;
    if (doubt.fault == StepFault::exact) return nodes_.push_back(node);
    if (doubt.fault == StepFault::lost) {
        ++sums.lost_steps;
        node.cost_m += kCostOfLossM;
        climbs_ = {};
        if (doubt.deviation_m == 0) {
            // The next segment is laid on where this one ends, however far off its own origin is.
            node.T_world_pose.translation() = from;
            ++sums.unguessed_steps;
        }
    }
    const Eigen::Vector3d place = node.T_world_pose.translation();
    const Eigen::Vector3d shift = place - from;
    const double length_m = shift.norm();
    node.T_world_pose.linear() =
        rotation_about({0, 0, bend_rad_per_m_ * length_m}) * node.T_world_pose.linear();
    const double walk_m = kRandomWalkLengthM * scale_.of_travel * scale_.of_travel;
    const double turn = std::sqrt(length_m / walk_m);
    const double slide = walk_m * turn;
    sums.planar_walk += noise_at(place, Vector6(0, 0, turn, slide, slide, 0));
    sums.add_noise(place, kVerticalWalkRate * Vector6(turn, turn, 0, 0, 0, slide));
    sums.steady.col(0) += length_m * Vector6(0, 0, 1, place.y(), -place.x(), 0);
    sums.steady.col(1).segment<2>(3) += shift.head<2>();
    sums.steady(5, 2) += shift.head<2>().norm();
    sums.travel_m += length_m;
    node.cost_m += length_m + kCostOfAMetreOffM * doubt.deviation_m;

    if (doubt.deviation_m > 0) {
        const bool slides = doubt.fault == StepFault::unconstrained;  // The floor still holds.
        const double turn_rad = doubt.deviation_rad;
        sums.add_noise(place, Vector6(turn_rad, turn_rad, turn_rad, doubt.deviation_m,
                                      doubt.deviation_m, slides ? 0 : doubt.deviation_m));
        ++sums.doubtful_steps;
    }
    const std::vector<double> rises_m = climbs_.add(shift.z(), shift.head<2>().norm());
    // A climb is known only when part of it is over, so the poses on that part get their share now.
    double risen_m = 0;
    for (std::size_t i = 0; i < rises_m.size(); ++i) {
        risen_m += rises_m[i];
        const std::size_t pose = nodes_.size() + 1 - rises_m.size() + i;
        (pose < nodes_.size() ? nodes_[pose] : node).sums.climb_m += risen_m;
    }
    nodes_.push_back(node);
}

StepChain StepChain::bent(double rad_per_m) const {
    StepChain chain(at(0).linear(), scale_);
    chain.bend_rad_per_m_ = rad_per_m;
    for (int pose = 1; pose < size(); ++pose)
        chain.add(between(pose - 1, pose), nodes_[pose].doubt);
    chain.bend_rad_per_m_ += bend_rad_per_m_;
    return chain;
}

WayErrors StepChain::errors(int from, int to) const {
    const WayErrors& first = nodes_[std::min(from, to)].sums;
    const WayErrors& last = nodes_[std::max(from, to)].sums;
    const double direction = to >= from ? 1 : -1;
    return {
        last.planar_walk - first.planar_walk,         last.fixed - first.fixed,
        direction * (last.steady - first.steady),     last.travel_m - first.travel_m,
        direction * (last.climb_m - first.climb_m),   last.lost_steps - first.lost_steps,
        last.unguessed_steps - first.unguessed_steps, last.doubtful_steps - first.doubtful_steps};
}

std::pair<int, int> StepChain::around(int pose, double reach_m) const {
    const WayErrors& own = nodes_[pose].sums;
    const auto first_past = [&](double travel_m) {
        const auto found = std::ranges::partition_point(nodes_, [&](const Node& node) {
            return std::pair(node.sums.lost_steps, node.sums.travel_m) <=
                   std::pair(own.lost_steps, travel_m);
        });
        return static_cast<int>(found - nodes_.begin());
    };
    return {std::min(first_past(own.travel_m - reach_m), pose),
            first_past(own.travel_m + reach_m) - 1};
}

}  // namespace loopscope
