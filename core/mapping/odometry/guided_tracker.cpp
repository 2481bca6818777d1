#include "core/mapping/odometry/guided_tracker.h"

namespace loopscope {
namespace {

constexpr std::size_t kStepsBetweenCalibrations = 16;
constexpr std::size_t kCalibratedSteps = 1000;

/// The odometry's z axis in the tracker's world, from a scan's pose in each.
Eigen::Vector3d vertical_of(const Pose& T_odometry_scan, const Pose& T_world_scan) {
    return T_world_scan.linear() * T_odometry_scan.linear().row(2).transpose();
}

}  // namespace

void GuidedTracker::track(TrackerInput input, StepHint hint,
                          const std::optional<Pose>& T_odometry_scan) {
    const auto& scans = tracker_.scans();
    if (T_odometry_scan && !given_.empty()) {
        const Pose& from = scans.back().T_world_scan;
        hint.odometry_step = errors_.calibration
                                 .applied_to({from, given_.back().inverse() * *T_odometry_scan},
                                             vertical_of(given_.back(), from))
                                 .step_from(from);
    }
    tracker_.track(std::move(input), hint);
    if (!T_odometry_scan) return;
    given_.push_back(*T_odometry_scan);
    if (++tracked_ % kStepsBetweenCalibrations != 0) return;
    std::vector<StepPair> steps;
    for (std::size_t scan = scans.size() - std::min(scans.size() - 1, kCalibratedSteps);
         scan < scans.size(); ++scan)
        steps.push_back(step_to(scan));
    errors_ = measure_errors(steps, tracker_.options());
}

void GuidedTracker::forget_old_scans() {
    while (given_.size() > kCalibratedSteps + 1) {
        given_.pop_front();
        tracker_.forget_first_scan();
    }
}

StepPair GuidedTracker::step_to(std::size_t scan) const {
    const TrackedScan& from = tracker_.scans()[scan - 1];
    const TrackedScan& to = tracker_.scans()[scan];
    return {from.T_world_scan,
            {from.T_world_scan, from.T_world_scan.inverse() * to.T_world_scan},
            {from.T_world_scan, given_[scan - 1].inverse() * given_[scan]},
            vertical_of(given_[scan - 1], from.T_world_scan),
            given_[scan](2, 3) - given_[scan - 1](2, 3),
            !to.uncertainty && !from.is_misfit,
            scan_deviations_of(from.variances.cwiseMax(to.variances), tracker_.options())};
}

}  // namespace loopscope
