#pragma once

#include <filesystem>

#include "core/geometry/cloud.h"

namespace loopscope::test {

/// Random walls and poles within 30 m, standing on z = −1.8, with no ground and no symmetry.
Cloud random_structure(int seed);

/// Poles within 40 m and at least 6 m apart, 3 to 5 m high, standing on z = −1.8.
Cloud random_poles(int seed, int count);

/// Flat ground out to 40 m, `depth_m` below the origin, in rings as a LiDAR sees it.
Cloud flat_ground(float depth_m);

/// Gives each point a grey level from 0 to 255 that depends on its place.
Cloud painted(Cloud cloud);

Cloud joined(Cloud a, const Cloud& b);

/// Cuts each square metre off at its own height, so that no plane is left where the ground was.
Cloud without_ground(Cloud cloud);

/// What a sensor at T_map_query sees of a cloud that is given in the map's frame.
inline Cloud seen_from(const Pose2& T_map_query, const Cloud& in_map) {
    return transformed(in_map, to_pose(T_map_query).inverse());
}

/// A scene with one block of streets. Its drive `lap` goes round and then repeats the first 50 m;
/// its drive `back` runs the first street the other way; `next-day` runs three streets, and has its
/// own origin; `stereo` goes nearly twice round, with a stereo camera.
extern const char* const kBlockScene;

/// One storey with a ring of corridors. Its drive `rounds` goes round two and a half times, and
/// `planar` does so with a 2-D LiDAR and wheels.
extern const char* const kFloorScene;

/// Simulates one of the block's drives, or of the storey's, into a new folder, and gives the
/// folder.
std::filesystem::path write_block_drive(const std::filesystem::path& folder,
                                        const std::string& drive = "lap");

}  // namespace loopscope::test
