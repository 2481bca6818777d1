#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// What matching the scans showed of a given odometry.
struct OdometryReport {
    std::vector<Pose> given;
    /// For each scan, how far the step to it was corrected. A turn counts as the shift of a point
    /// 10 m away.
    std::vector<float> corrections_m;
    /// "The odometry reads 3 % long, and stalls at scans 390 to 420."
    std::string summary;
    bool has_faults = false;

    friend auto members_of(OdometryReport& one) {
        return std::tie(one.given, one.corrections_m, one.summary, one.has_faults);
    }
};

}  // namespace loopscope
