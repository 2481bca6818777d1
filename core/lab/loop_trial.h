#pragma once

#include <string>
#include <vector>

#include "core/lab/lab.h"
#include "core/study/correction.h"

namespace loopscope::lab {

/// What a threshold does to a whole drive under the lab's first method, and what its loops do to
/// the map.
struct LoopTrial {
    std::string label;
    std::string protocol;
    bool is_simulated = false;
    Metrics metrics;
    OperatingPoint accepted;

    // Empty if the drive has no odometry.
    std::vector<Pose> reference;
    std::vector<Pose> odometry;  // laid onto the reference, like the corrected poses
    Correction correction;
    std::vector<std::pair<int, int>> false_loops;  // the scans of those in the graph
};

LoopTrial try_loops(Lab& lab, const State& state, Job& job);

}  // namespace loopscope::lab
