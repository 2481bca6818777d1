#pragma once

#include <set>

#include "core/mapping/consistency/back_end.h"
#include "core/mapping/joint_odometry.h"
#include "core/mapping/pair_registrar.h"

namespace loopscope {

/// What counts as a meeting of the trajectory with itself.
struct LoopSearchOptions {
    double spacing_m = 2;
    double exclude_m = 50;
    double radius_m = 10;
};

/// For each keyframe that has no confirmed loop, pairs it with the nearest earlier keyframe on the
/// corrected trajectory, if there is one within the radius. A second session's keyframes may get a
/// pair in each session. No pair has one of the `barred` scans as its query.
std::vector<LoopCandidate> find_meetings(const JointOdometry& odometry,
                                         const std::vector<Pose>& corrected,
                                         const BackEnd& back_end, const std::set<int>& barred,
                                         const LoopSearchOptions& options);

/// Registers those meetings whose pose the back end can predict, and adds them to it. Each loop
/// that is confirmed may bring the next within reach. Returns the number of newly confirmed loops.
std::size_t close_meetings(std::vector<LoopCandidate> meetings, PairRegistrar& registrar,
                           BackEnd& back_end, Job& job);

}  // namespace loopscope
