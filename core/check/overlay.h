#pragma once

#include <optional>
#include <string>

#include "core/base/job.h"
#include "core/io/drives/drive.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {

/// How well neighbouring scans lie on each other under their poses.
struct Overlay {
    /// Another way of reading the poses, under which they do clearly better.
    struct Better {
        ParameterValues reading;  // the values to change
        std::string change;
        double share = 0;
    };

    double share = 0;  // of one scan's structure that is near the other's
    double within_m = 0;
    std::optional<Better> better;
};

/// Under the reference poses, or else the odometry. None if the drive has no poses with headings,
/// or does not move.
std::optional<Overlay> measure_overlay(const Drive& drive, const ParameterValues& settings,
                                       const ScanProfile& profile, Job& job);

}  // namespace loopscope
