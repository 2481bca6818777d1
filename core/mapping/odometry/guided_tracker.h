#pragma once

#include "core/mapping/odometry/odometry_errors.h"
#include "core/mapping/odometry/scan_tracker.h"

namespace loopscope {

/// Tracks scans with a given odometry as the prior, and calibrates that odometry as it goes.
/// Without an odometry it is a plain ScanTracker.
class GuidedTracker {
public:
    explicit GuidedTracker(const TrackerOptions& options) : tracker_(options) {}

    /// `T_odometry_scan` must be given for every scan, or for none.
    void track(TrackerInput input, StepHint hint, const std::optional<Pose>& T_odometry_scan);

    const ScanTracker& tracker() const { return tracker_; }

    /// The step to this scan, which must not be the first. It needs an odometry.
    StepPair step_to(std::size_t scan) const;

    /// The odometry's errors over the latest few hundred steps.
    const OdometryErrors& recent_errors() const { return errors_; }

    /// Keeps only the scans that recent_errors() needs, and numbers those from 0.
    void forget_old_scans();

private:
    ScanTracker tracker_;
    std::deque<Pose> given_;
    OdometryErrors errors_;
    std::size_t tracked_ = 0;
};

}  // namespace loopscope
