#pragma once

#include <string>
#include <vector>

#include "core/base/statistics.h"
#include "core/geometry/noisy_track.h"

namespace loopscope {

/// The reference poses that the user gave. They pick keyframes, judge results and label training
/// data. A test makes sure that no file of the methods, the back end or the Detector sees this
/// type.
struct GroundTruth {
    std::vector<Pose> poses;   // T_world_scan, z up; one a scan, or none at all
    bool has_headings = true;  // If it is false, the poses face along the track.

    // These are set if the poses are a GNSS receiver's fixes.
    std::string projection;
    std::vector<double> deviations_m;  // Each scan has one, for x and for y.

    bool empty() const { return poses.empty(); }

    /// The typical deviation of a position, as it is stated or as its jitter shows.
    double noise_m() const { return std::max(median(deviations_m), jitter_m(poses)); }
};

}  // namespace loopscope
