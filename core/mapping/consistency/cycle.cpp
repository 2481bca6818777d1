#include "core/mapping/consistency/cycle.h"

namespace loopscope {
namespace {

// Under a drift rate r, the scale may be off by r, and the heading by r radians over this length.
constexpr double kSteadyDriftLengthM = 300;

constexpr double kClimbDeviations = 2;

}  // namespace

Eigen::Matrix3d Cycle::planar_covariance(const Drift& drift) const {
    const Eigen::Vector3d heading =
        std::hypot(drift.rate / kSteadyDriftLengthM, drift.steady_rad_per_m) *
        way.steady.block<3, 1>(2, 0);
    const Eigen::Vector3d scale = drift.rate * way.steady.block<3, 1>(2, 1);
    return drift.rate * drift.rate * way.planar_walk.block<3, 3>(2, 2) +
           way.fixed.block<3, 3>(2, 2) + heading * heading.transpose() + scale * scale.transpose();
}

double Cycle::planar_chi_squared(const Drift& drift) const {
    const Eigen::Vector3d planar = error.segment<3>(2);
    return planar.dot(planar_covariance(drift).inverse() * planar);
}

double Cycle::position_deviation_m(const Drift& drift) const {
    return is_open() ? HUGE_VAL
                     : std::sqrt(planar_covariance(drift).bottomRightCorner<2, 2>().trace() / 2);
}

double Cycle::height_deviation_m(double creep_rate) const {
    return std::sqrt(way.fixed(5, 5) + std::pow(creep_rate * way.steady(5, 2), 2));
}

double Cycle::tilt_deviation_deg() const {
    return to_degrees(std::sqrt(way.fixed.topLeftCorner<2, 2>().trace() / 2));
}

bool Cycle::undoes_climb() const {
    const double undone = -height_m() / way.climb_m;
    // Where the height is known well, even part of a climb stands out.
    const double least_m =
        std::min(ClimbFilter::kMinHeightM / 2, kClimbDeviations * height_deviation_m(0));
    return std::abs(way.climb_m) >= least_m && undone > 0.5 && undone < 1.5;
}

}  // namespace loopscope
