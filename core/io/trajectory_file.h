#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

struct Trajectory {
    std::vector<Pose> poses;
    std::vector<std::int64_t> stamps_ns;  // empty if the file has none
};

/// Reads KITTI rows (a 3×4 matrix) or TUM rows (t x y z qx qy qz qw), told apart by their length.
Trajectory read_trajectory(const std::filesystem::path& file);

/// Reads a times.txt: one stamp a line.
std::vector<std::int64_t> read_stamps(const std::filesystem::path& file);

/// Takes epoch stamps in s, ms, µs or ns by their size; small numbers are seconds.
std::optional<std::int64_t> parse_stamp_ns(std::string_view text);

/// The pose of a 3×4 matrix in row order, or none if its left part is not nearly a rotation.
std::optional<Pose> pose_from_rows(std::span<const double, 12> values);

/// x y z qx qy qz qw.
std::string to_place_and_quaternion(const Pose& pose, std::string_view separator = " ");

/// One line of a KITTI pose file, with its line end.
std::string to_kitti_row(const Pose& pose);

}  // namespace loopscope
