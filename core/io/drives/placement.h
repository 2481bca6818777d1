#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/io/layouts/recording.h"

namespace loopscope {

/// How a trajectory was turned into the poses of the scans.
struct PoseFrames {
    std::string pairing;                // the rule, in words
    std::optional<Pose> T_body_sensor;  // none if the poses are the sensor's own
    bool is_camera = false;             // the body has z forward and y down
    bool is_calibrated = true;          // false if a camera's axes were only swapped
};

struct Placement {
    std::vector<std::optional<Pose>>
        poses;  // T_world_scan, both z up, for each of the recording's scans
    Pose T_stored_world = Pose::Identity();  // to the trajectory's own world
    Pose T_body_scan = Pose::Identity();     // The body is what the trajectory's poses are of.
    std::vector<double> deviations_m;  // Each scan has one if the poses are a receiver's fixes.
    PoseFrames frames;
    std::vector<std::string> warnings;
};

/// Throws InputError if the scans cannot be paired with the poses.
Placement place_scans(const Recording& recording, const Trajectory& trajectory,
                      const ParameterValues& reading);

}  // namespace loopscope
