#include "core/io/trajectory_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/number_table.h"

namespace loopscope {
namespace {

using RowMatrix = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;

constexpr std::size_t kKittiColumns = 12;
constexpr std::size_t kTumColumns = 8;
constexpr double kRotationTolerance = 0.05;  // passes files rounded to two decimals
constexpr double kFarthestM = 1e8;

std::int64_t stamp_of(const NumberRow& row, const std::filesystem::path& file) {
    if (const auto stamp = parse_stamp_ns(row.first_text)) return *stamp;
    throw InputError(file, row.line,
                     excerpt(row.first_text) + " is not a time. Give seconds, or an epoch stamp.");
}

Pose kitti_pose(const NumberRow& row, const std::filesystem::path& file) {
    if (const auto pose = pose_from_rows(std::span(row.values).first<kKittiColumns>()))
        return *pose;
    throw InputError(file, row.line,
                     "the 12 values are not a rotation and a translation. Write the 3×4 matrix row "
                     "by row: r11 r12 r13 x r21 r22 r23 y r31 r32 r33 z.");
}

/// The columns of x, y, z, qx, qy, qz and qw.
using TumColumns = std::array<std::size_t, 7>;

/// By name where a header has them all, since in another order they would still read as a pose.
TumColumns find_tum_columns(const std::vector<std::string>& names,
                            const std::filesystem::path& file) {
    TumColumns columns{};
    std::size_t found = 0;
    for (const std::string name : {"x", "y", "z", "qx", "qy", "qz", "qw"}) {
        const auto column = std::ranges::find_if(
            names, [&](const std::string& one) { return one == name || one == "t" + name; });
        if (column != names.end()) columns[found++] = column - names.begin();
    }
    const bool all_named = found == columns.size();
    if (all_named ? std::ranges::count(columns, 0) > 0
                  : !names.empty() && names[4].ends_with('w')) {
        throw InputError(
            file,
            "its header shows another order of columns. Reorder them as t x y z qx qy qz qw.");
    }
    return all_named ? columns : TumColumns{1, 2, 3, 4, 5, 6, 7};
}

Pose tum_pose(const NumberRow& row, const TumColumns& columns, const std::filesystem::path& file) {
    const auto value = [&](std::size_t which) { return row.values[columns[which]]; };
    const Eigen::Quaterniond rotation(value(6), value(3), value(4), value(5));
    if (std::abs(rotation.norm() - 1) > kRotationTolerance) {
        throw InputError(file, row.line,
                         "the last four values are not a unit quaternion. Write each line as "
                         "t x y z qx qy qz qw.");
    }
    return Eigen::Translation3d(value(0), value(1), value(2)) * rotation.normalized();
}

}  // namespace

Trajectory read_trajectory(const std::filesystem::path& file) {
    const NumberTable table = read_number_table(file);
    const std::size_t columns = table.rows.front().values.size();
    if (columns != kKittiColumns && columns != kTumColumns) {
        throw InputError(file, table.rows.front().line,
                         fmt::format("found {}. A trajectory has 12 a line (KITTI: a 3×4 matrix) "
                                     "or 8 (TUM: t x y z qx qy qz qw).",
                                     counted(columns, "value")));
    }
    const TumColumns tum =
        columns == kTumColumns ? find_tum_columns(table.column_names, file) : TumColumns{};
    Trajectory trajectory;
    for (const NumberRow& row : table.rows) {
        if (columns == kTumColumns) trajectory.stamps_ns.push_back(stamp_of(row, file));
        trajectory.poses.push_back(columns == kTumColumns ? tum_pose(row, tum, file)
                                                          : kitti_pose(row, file));
        if (trajectory.poses.back().translation().cwiseAbs().maxCoeff() > kFarthestM) {
            throw InputError(file, row.line, "the position is over 100,000 km out. Give metres.");
        }
    }
    return trajectory;
}

std::vector<std::int64_t> read_stamps(const std::filesystem::path& file) {
    std::vector<std::int64_t> stamps;
    for (const NumberRow& row : read_number_table(file).rows) {
        if (row.values.size() != 1) throw InputError(file, row.line, "give one time a line.");
        stamps.push_back(stamp_of(row, file));
    }
    return stamps;
}

std::optional<std::int64_t> parse_stamp_ns(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    long double value = 0;  // its 64-bit mantissa holds every nanosecond
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc() || stop != end) return std::nullopt;
    const long double to_ns = value > 1e17L   ? 1
                              : value > 1e14L ? 1e3L
                              : value > 1e11L ? 1e6L
                                              : 1e9L;
    if (!(std::abs(value * to_ns) < 4e18L)) return std::nullopt;
    return std::llround(value * to_ns);
}

std::optional<Pose> pose_from_rows(std::span<const double, 12> values) {
    const Eigen::Map<const RowMatrix> matrix(values.data());
    const Eigen::Matrix3d rotation = matrix.leftCols<3>();
    const double skew = (rotation * rotation.transpose() - Eigen::Matrix3d::Identity()).norm();
    if (!(skew < kRotationTolerance) || rotation.determinant() < 0) return std::nullopt;
    return Eigen::Translation3d(matrix.col(3)) * Eigen::Quaterniond(rotation).normalized();
}

std::string to_place_and_quaternion(const Pose& pose, std::string_view separator) {
    const Eigen::Quaterniond rotation(pose.linear());
    const Eigen::Vector3d place = pose.translation();
    return fmt::format(
        "{:.6f}{}{:.9f}", fmt::join(place.data(), place.data() + 3, separator), separator,
        fmt::join(rotation.coeffs().data(), rotation.coeffs().data() + 4, separator));
}

std::string to_kitti_row(const Pose& pose) {
    const RowMatrix matrix = pose.matrix().topRows<3>();
    return fmt::format("{:.9e}\n", fmt::join(matrix.data(), matrix.data() + matrix.size(), " "));
}

}  // namespace loopscope
