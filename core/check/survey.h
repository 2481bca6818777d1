#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/check/overlay.h"
#include "core/check/reference_steps.h"
#include "core/pipeline/store/drive_profile.h"

namespace loopscope {

/// What some scans of a drive show about how it was read. A wrong frame, unit or up axis spoils all
/// later measures, so those are then left out.
struct DriveSurvey {
    std::size_t scans_read = 0;
    ReadErrors trouble;
    double median_range_m = 0;

    // Values of the reading parameters that would suit the scans better; empty if none.
    std::string better_frame;
    std::string better_unit;
    std::string better_up;

    std::optional<ScanProfile> profile;

    std::optional<Eigen::Vector3d>
        world_up;  // the mean of the ground's normals, in the poses' world
    std::optional<Overlay> overlay;
    StepCheck steps;
    std::optional<double> wider_gap_s;  // that would give more scans a pose

    /// The drive is matched with another, so no submap can hold points of its own match.
    bool has_map = false;
    double protocol_scale = 1;

    /// Says whether each advised setting helps, by its options.
    std::map<std::string, bool> tried_fixes;
};

/// Measures a LiDAR drive for the data check.
DriveSurvey survey_drive(const Drive& drive, const ParameterValues& settings, Job& job,
                         bool has_map = false);

}  // namespace loopscope
