#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/io/layouts/recording.h"

namespace loopscope {

/// Where on a trajectory a scan was taken.
struct PoseMatch {
    std::size_t before = 0;
    std::size_t after = 0;
    double share = 0;  // of the way between them
};

struct Pairing {
    std::vector<std::optional<PoseMatch>> of_scan;
    std::string rule;  // in words
    std::vector<std::string> warnings;
};

/// Pairs scans with poses by their times, in order or by the numbers in their names;
/// docs/formats.md has the rules. Throws InputError if none applies.
Pairing pair_poses(const Recording& recording, const Trajectory& trajectory,
                   const ParameterValues& reading);

}  // namespace loopscope
