#include "core/io/trajectory_file.h"

#include <fmt/format.h>

#include <algorithm>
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

Pose tum_pose(const NumberRow& row, const std::filesystem::path& file) {
    const std::vector<double>& v = row.values;
    const Eigen::Quaterniond rotation(v[7], v[4], v[5], v[6]);
    if (std::abs(rotation.norm() - 1) > kRotationTolerance) {
        throw InputError(file, row.line,
                         "the last four values are not a unit quaternion. Write each line as "
                         "t x y z qx qy qz qw.");
    }
    return Eigen::Translation3d(v[1], v[2], v[3]) * rotation.normalized();
}

/// With w first the numbers would still read as a rotation, but the wrong one.
void check_tum_names(const std::vector<std::string>& names, const std::filesystem::path& file) {
    if (names.empty() || !names[4].ends_with('w')) return;
    throw InputError(file,
                     "its header puts the quaternion's w first. Reorder the columns as "
                     "t x y z qx qy qz qw.");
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
    if (columns == kTumColumns) check_tum_names(table.column_names, file);
    Trajectory trajectory;
    for (const NumberRow& row : table.rows) {
        if (columns == kTumColumns) trajectory.stamps_ns.push_back(stamp_of(row, file));
        trajectory.poses.push_back(columns == kTumColumns ? tum_pose(row, file)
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

std::string to_kitti_row(const Pose& pose) {
    const RowMatrix matrix = pose.matrix().topRows<3>();
    return fmt::format("{:.9e}\n", fmt::join(matrix.data(), matrix.data() + matrix.size(), " "));
}

}  // namespace loopscope
