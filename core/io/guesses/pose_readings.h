#pragma once

#include "core/io/guesses/trial.h"

namespace loopscope {

/// What neighbouring scans say of a trajectory.
struct PoseSupport {
    enum class Verdict { untested, supported, contradicted };

    Verdict verdict = Verdict::untested;
    double share = 0;           // of a scan's structure that lies on its neighbour's
    double agreeing_share = 0;  // of the pairs of neighbours, which overlay better than by chance
};

/// Puts into the trajectory, which is one of the trial's, the reading of its columns, pairing and
/// frame under which neighbouring scans overlay best. `scans` is the trial's bare drive.
PoseSupport test_pose_readings(ReadingTrial& trial, Trajectory& trajectory, const Drive& scans,
                               double reach_m, bool is_flat);

}  // namespace loopscope
