#pragma once

#include <deque>

#include "core/geometry/climb_filter.h"
#include "core/mapping/odometry/odometry_errors.h"

namespace loopscope {

struct FusedStep {
    Motion motion;
    /// The calibrated odometry's step less that of the scans.
    Motion difference;
    /// The odometry is far further off than it usually is, so the scans alone decide the step.
    bool is_fault = false;
    /// The fault showed only in the sum of this step and so many before it.
    std::size_t earlier_faults = 0;
    /// The heights that the odometry climbed in the latest steps and that the scans did not see,
    /// with this step's last. They are not yet in `motion`.
    std::vector<double> unseen_rises_m;
};

/// Weighs each step by what the scans and the odometry can each tell. It looks at no later step.
class StepFusion {
public:
    explicit StepFusion(const TrackerOptions& options) : options_(options) {}

    FusedStep fuse(const StepPair& step, const OdometryErrors& errors);

private:
    /// How many of the latest steps it takes for their differences to exceed the limits of the
    /// shift.
    /// It is 0 if they never do.
    std::size_t steps_to_slip(const StepPair& step, const Motion& difference, double limit_m);

    TrackerOptions options_;
    std::deque<Eigen::Vector2d> recent_differences_m_;  // The latest is first.
    bool was_slipping_ = false;
    ClimbFilter unseen_climbs_;
};

}  // namespace loopscope
