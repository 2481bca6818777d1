#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/number_table.h"

namespace loopscope {

/// Which columns of a trajectory file hold what.
struct PoseColumns {
    enum class Position { xyz, east_north, east_north_down, longitude_latitude };
    enum class Rotation { none, matrix, matrix_rows, quaternion, quaternion_without_w, euler };

    std::string form;  // in words
    std::optional<std::size_t> time;
    std::optional<std::size_t> subseconds;  // where the time is split in two
    double subsecond_ns = 1;
    std::optional<std::size_t> index;      // This holds the number of each pose's scan file.
    std::optional<std::size_t> scan_name;  // This holds that file's name.
    double time_unit_ns = 0;               // 0 if the header does not say

    Position place = Position::xyz;
    Rotation rotation = Rotation::none;

    /// Two or three for the place, and then qx, qy, qz, qw or roll, pitch, yaw; or a matrix's by
    /// rows.
    std::vector<std::size_t> values;
    std::size_t place_values = 3;

    /// A receiver's fix counts if its status is at least `least_status`.
    std::optional<std::size_t> status;
    double least_status = 0;
    std::optional<std::size_t> deviation;  // This is horizontal, in metres or squared.
    bool is_variance = false;

    bool w_first = false;
    double angle_unit = 0;  // in radians; 0 if the header does not say
};

// The forms that a layout may claim as its own.
constexpr std::string_view kStampedMatrixForm = "t and a 3×4 matrix";
constexpr std::string_view kEulerForm = "t x y z roll pitch yaw";
constexpr std::string_view kBareEulerForm = "x y z roll pitch yaw";
constexpr std::string_view kNorthEastDownForm = "named columns, north-east-down";

/// The one reading that the header names, or else all that suit the number of values in the first
/// row, the likeliest first. Throws InputError if there is none.
std::vector<PoseColumns> find_pose_columns(const TextRow& first_row);

}  // namespace loopscope
