#pragma once

#include "core/mapping/consistency/step_chain.h"

namespace loopscope {

/// Floors of a building are at least this far apart.
constexpr double kStoreyM = 2.2;

/// How an odometry drifts in the plane.
struct Drift {
    /// The error that 100 m of travel typically add, as a share of them.
    double rate = 0;
    /// How well a steady drift of the heading is known, as a standard deviation.
    double steady_rad_per_m = 0;
};

/// A loop closed through the trajectory: how far it is from the prediction, and how uncertain that
/// prediction is.
struct Cycle {
    Pose T_match_query = Pose::Identity();  // This is the prediction.
    /// The loop's turn and position less the predicted ones, along the world's axes.
    Vector6 error = Vector6::Zero();
    WayErrors way;  // These are about the query's position.

    /// Nothing measured joins the two scans, so the error cannot speak against the loop.
    bool is_open() const { return way.lost_steps > 0; }

    double offset_m() const { return error.segment<2>(3).norm(); }
    double turn_deg() const { return std::abs(to_degrees(error[2])); }
    double tilt_deg() const { return to_degrees(error.head<2>().norm()); }
    double height_m() const { return error[5]; }

    /// The covariance of the heading, x and y.
    Eigen::Matrix3d planar_covariance(const Drift& drift) const;

    /// The squared Mahalanobis distance in the plane, which is χ² with three degrees of freedom for
    /// a true loop.
    double planar_chi_squared(const Drift& drift) const;

    /// It is infinite if the cycle is open.
    double position_deviation_m(const Drift& drift) const;

    /// The standard deviation of the height, if it creeps by about this share of the travel.
    double height_deviation_m(double creep_rate) const;

    double tilt_deviation_deg() const;

    /// Closing the loop would undo the lifts, stairs and ramps on the way, as no drift does.
    bool undoes_climb() const;
};

}  // namespace loopscope
