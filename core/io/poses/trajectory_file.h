#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// Poses as a file or a topic has them.
struct Trajectory {
    std::filesystem::path file;
    std::string form;                     // in words
    std::vector<Pose> poses;              // T_world_body
    std::vector<std::int64_t> stamps_ns;  // empty if the file has none
    std::vector<int> ids;                 // the scan file that each is of, if the file says
    std::vector<std::string> scan_names;  // These do the same by the files' names.

    std::string projection;            // This names the UTM zone, if the places were geodetic.
    std::vector<double> deviations_m;  // Each is of x and of y. This is empty unless it is stated.

    // What was guessed, so that the user can overrule it.
    double time_unit_ns = 0;
    std::optional<bool> w_first;

    /// The other readings of the same file or topic. The scans decide between them.
    std::vector<Trajectory> alternatives;

    bool is_guess = false;         // one of a bag's topics that the user did not name
    bool is_from_above = false;    // It lay above the opened folder, and may be another drive's.
    bool is_body_guessed = false;  // Its poses may be the sensor's own, despite T_body_sensor.
    bool is_cut = false;           // Its last line was unfinished.
    bool has_headings = true;      // else they are those of the track
    bool holds_the_scans = false;  // their points are stored in this trajectory's world
    std::optional<Pose> T_body_sensor;  // where the layout or the bag gives one
    std::optional<Pose> T_level_world;  // This is set where the ground leans in its world.
    std::vector<std::string> warnings;
};

/// Reads a trajectory in any form of docs/formats.md. Throws InputError.
Trajectory read_trajectory(const std::filesystem::path& file);

/// Whether a .npy or .pcd file is a trajectory, and not a scan.
bool holds_poses(const std::filesystem::path& file);

/// Whether the pose is finite, and no further out than map coordinates are.
bool is_on_earth(const Pose& pose);

/// Makes it a trajectory of positions alone: it steadies them, and turns each along the track.
void keep_only_positions(Trajectory& trajectory);

/// Programs that have no heading write the same rotation in every pose.
bool never_turns(const Trajectory& trajectory);

std::string no_headings_warning(const std::filesystem::path& file);

/// The same pose, had its quaternion been read with w at the other end.
Pose with_other_quaternion_order(const Pose& pose, bool was_w_first);

/// x y z qx qy qz qw.
std::string to_place_and_quaternion(const Pose& pose, std::string_view separator = " ");

/// One line of a KITTI pose file, with its line end.
std::string to_kitti_row(const Pose& pose);

}  // namespace loopscope
