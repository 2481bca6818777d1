#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

enum class StepFault {
    unconstrained,  // The scan fits, but could slide, as in a corridor.
    doubtful,       // The scan fits badly, or in several ways.
    lost,           // Nothing measured the step: a session's start, a gap, or a lost track.
    exact,          // Both poses are those of virtual scans in one merged cloud.
};

/// A step of an odometry that is far less certain than its drift suggests.
struct UncertainStep {
    int scan = 0;  // The step leads from the scan before to this one.
    StepFault fault = StepFault::doubtful;
    /// For a lost step, these say how far off its guess may be. They are 0 if there is no guess.
    double deviation_m = 0;
    double deviation_rad = 0;
};

inline std::string_view fault_name(StepFault fault) {
    return fault == StepFault::unconstrained ? "unconstrained"
           : fault == StepFault::doubtful    ? "doubtful"
                                             : "lost";
}

/// An odometry's poses with its uncertain steps, in order. It owns neither.
struct OdometryView {
    OdometryView(std::span<const Pose> all, std::span<const UncertainStep> uncertain = {},
                 int of_cloud = 0)
        : poses(all), uncertain_steps(uncertain), cloud_poses(of_cloud) {}
    OdometryView(const std::vector<Pose>& all) : poses(all) {}

    /// The uncertainty of the step to this scan. Its deviations are 0 for an ordinary step.
    UncertainStep doubt_at(int scan) const {
        if (scan < cloud_poses) return {scan, StepFault::exact};
        const auto found =
            std::ranges::lower_bound(uncertain_steps, scan, {}, &UncertainStep::scan);
        return found != uncertain_steps.end() && found->scan == scan ? *found : UncertainStep{scan};
    }

    std::span<const Pose> poses;
    std::span<const UncertainStep> uncertain_steps;
    int cloud_poses = 0;  // This many leading poses are a merged cloud's, which does not bend.
};

}  // namespace loopscope
