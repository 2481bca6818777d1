#pragma once

#include "core/mapping/odometry/local_map.h"

// These find where to start ICP when the motion prior has failed.

namespace loopscope {

/// Tries a grid of turns about the last pose, along part and all of the predicted way. Returns the
/// few that overlap the map best and differ from each other.
std::vector<Pose> search_turns(const Cloud& sample, LocalMap& map, const Pose& last,
                               const Pose& predicted, bool is_planar);

/// The same for tilts alone, about a pose whose position and heading are known.
std::vector<Pose> search_tilts(const Cloud& sample, LocalMap& map, const Pose& pose,
                               bool is_planar);

struct GlobalFit {
    Pose T_world_scan;
    bool has_second_peak = false;  // Another position fits nearly as well.
};

/// Searches all headings and a wide range of shifts. `T_world_level` is a level frame at the last
/// pose, and `T_level_scan` levels the scan. Neither cloud should hold the ground.
GlobalFit search_globally(const Cloud& sample, const Pose& T_level_scan, Cloud world,
                          const Pose& T_world_level, double voxel_m);

}  // namespace loopscope
