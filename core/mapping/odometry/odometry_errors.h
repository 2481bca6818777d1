#pragma once

#include <array>
#include <span>

#include "core/mapping/odometry/tracker_input.h"

namespace loopscope {

/// A step along the world's axes: its rotation vector, and then its shift.
struct Motion {
    Motion() = default;
    Motion(const Pose& T_world_from, const Pose& step);

    Pose step_from(const Pose& T_world_from) const;
    double length_m() const { return shift.norm(); }

    Eigen::Vector3d turn = Eigen::Vector3d::Zero();
    Eigen::Vector3d shift = Eigen::Vector3d::Zero();
};

/// A figure for each part of a step. Sensors are good and bad at different parts.
struct StepParts {
    double tilt = 0;
    double yaw = 0;
    double horizontal = 0;
    double vertical = 0;
};

inline constexpr std::array kStepParts = {&StepParts::tilt, &StepParts::yaw, &StepParts::horizontal,
                                          &StepParts::vertical};

/// The drift that a step of scan matching adds, from MapAlignment::variances.
StepParts scan_deviations_of(const Vector6& variances, const TrackerOptions& options);

/// One step as the scans and as a given odometry measured it.
struct StepPair {
    Pose T_world_from = Pose::Identity();  // This is the tracker's pose.
    Motion by_scans;
    Motion by_odometry;
    Eigen::Vector3d odometry_up = Eigen::Vector3d::UnitZ();  // This is along the tracker's axes.
    double odometry_rise_m = 0;  // This is along the odometry's own vertical.
    bool is_firm = false;        // The scans fit well, and hold every direction.
    StepParts scan_deviations;   // These are what the fits of its two scans leave open.
};

/// An odometry's systematic errors, as the factors that correct them.
struct Calibration {
    double scale = 1;
    double turn_scale = 1;
    double pull_rad_per_m = 0;  // This is added to the heading.

    /// `up` is the odometry's own vertical, about which its heading errs.
    Motion applied_to(Motion motion, const Eigen::Vector3d& up) const;
};

/// How a given odometry errs, as measured against the scans.
struct OdometryErrors {
    /// This leaves out what is so small that it may be the scans' own bias.
    Calibration calibration;
    /// The calibrated odometry's share in a step that both measured. The scans have the rest.
    StepParts weights;
    /// How far the two differ in an ordinary step, as standard deviations in radians and metres.
    StepParts step_deviations;
    /// The median of StepPair::scan_deviations.
    StepParts scan_deviations;
};

/// Robust statistics, so that stalls and wild steps have no say. With too few steps, the odometry
/// is left as it is and gets no weight.
OdometryErrors measure_errors(std::span<const StepPair> steps, const TrackerOptions& options);

}  // namespace loopscope
