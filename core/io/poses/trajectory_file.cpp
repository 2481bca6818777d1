#include "core/io/poses/trajectory_file.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/poses/g2o.h"
#include "core/io/poses/pose_columns.h"
#include "core/io/poses/stamps.h"

namespace loopscope {
namespace {

using RowMatrix = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;
using Position = PoseColumns::Position;
using Rotation = PoseColumns::Rotation;

constexpr double kFarthest = 1e10;  // UTM in millimetres

struct Row {
    std::size_t line = 0;
    std::array<double, 12> values{};
};

struct Table {
    PoseColumns columns;
    std::vector<Row> rows;
    std::vector<WrittenTime> times;
    std::size_t unknown_poses = 0;
};

void take_row(const TextRow& text, Table& table) {
    const PoseColumns& columns = table.columns;
    Row row{text.line};
    // Without times, leaving a row out would shift all later ones.
    for (std::size_t i = 0; i < columns.values.size(); ++i)
        row.values[i] =
            text.number(columns.values[i], columns.time ? NonFinite::kept : NonFinite::refused);
    if (!std::ranges::all_of(row.values, [](double value) { return std::isfinite(value); })) {
        ++table.unknown_poses;
        return;
    }
    table.rows.push_back(row);
    if (!columns.time) return;
    const auto time = parse_time(text.cells[*columns.time]);
    if (!time)
        throw InputError(text.file, text.line,
                         excerpt(text.cells[*columns.time]) +
                             " is not a time. Give seconds, or an epoch stamp.");
    table.times.push_back(*time +
                          (columns.nanoseconds ? text.number(*columns.nanoseconds) / 1e9L : 0));
}

/// Four lines make a pose. The fourth is 0 0 0 and then 1, or BALM's time.
void join_matrix_rows(Table& table, const fs::path& file) {
    std::vector<Row> joined;
    for (std::size_t first = 0; first < table.rows.size(); first += 4) {
        if (first + 3 >= table.rows.size() ||
            !Eigen::Vector3d(table.rows[first + 3].values.data()).isZero(1e-6)) {
            throw InputError(file, table.rows[first].line,
                             "four lines of four values must make a 4×4 matrix. The file may be "
                             "cut off. For positions alone, put the header t x y z above them.");
        }
        Row& matrix = joined.emplace_back(table.rows[first].line);
        for (std::size_t i = 0; i < matrix.values.size(); ++i)
            matrix.values[i] = table.rows[first + i / 4].values[i % 4];
    }
    table.rows = std::move(joined);
    table.columns.rotation = Rotation::matrix;
}

double guess_angle_unit(const Table& table) {
    const bool in_degrees = std::ranges::any_of(table.rows, [&](const Row& row) {
        return std::abs(row.values[table.columns.values.size() - 1]) > 2 * kPi + 0.1;
    });
    return in_degrees ? to_radians(1) : 1;
}

std::optional<Pose> pose_of(const Row& row, const Table& table) {
    const PoseColumns& columns = table.columns;
    if (columns.rotation == Rotation::matrix) return pose_from_rows(row.values);
    Eigen::Vector3d place(row.values[0], row.values[1],
                          columns.place_values == 3 ? row.values[2] : 0);
    if (columns.place == Position::longitude_latitude)
        place.head<2>() = to_mercator(place.x(), place.y(), table.rows[0].values[1]);
    const double* turn = &row.values[columns.place_values];
    std::optional<Pose> pose = Pose::Identity();
    if (columns.rotation == Rotation::quaternion)
        pose = pose_from_quaternion(place, Eigen::Quaterniond(turn));
    if (columns.rotation == Rotation::euler) {
        const bool only_yaw = columns.values.size() == columns.place_values + 1;
        pose = from_euler(place, columns.angle_unit * (only_yaw ? Eigen::Vector3d(0, 0, *turn)
                                                                : Eigen::Vector3d(turn)));
    }
    if (!pose) return pose;
    if (columns.place ==
        Position::east_north_down) {  // to east-north-up, and the body to forward-left-up
        place.z() = -place.z();
        pose->linear() = Eigen::Matrix3d{{0, 1, 0}, {1, 0, 0}, {0, 0, -1}} * pose->linear() *
                         Eigen::Vector3d(1, -1, -1).asDiagonal();
    }
    pose->translation() = place;
    return pose;
}

Table read_table(const fs::path& file) {
    Table table;
    for_each_text_row(file, [&](const TextRow& row) {
        if (table.columns.values.empty()) table.columns = find_pose_columns(row);
        take_row(row, table);
    });
    if (table.rows.empty())
        throw InputError(file, "none of its poses is made of finite numbers. Export it again.");
    PoseColumns& columns = table.columns;
    if (columns.rotation == Rotation::matrix_rows) join_matrix_rows(table, file);
    if (columns.angle_unit == 0) columns.angle_unit = guess_angle_unit(table);
    if (columns.time && columns.time_unit_ns == 0)
        columns.time_unit_ns = guess_time_unit(table.times);
    return table;
}

Trajectory read_graph(const fs::path& file) {
    Trajectory trajectory{.file = file, .form = "g2o vertices"};
    for (const auto& [id, pose] : read_g2o_vertices(file)) {
        trajectory.ids.push_back(id);
        trajectory.poses.push_back(pose);
    }
    return trajectory;
}

}  // namespace

Trajectory read_trajectory(const fs::path& file) {
    if (extension_of(file) == ".g2o") return read_graph(file);
    const Table table = read_table(file);
    const PoseColumns& columns = table.columns;
    Trajectory trajectory{.file = file,
                          .form = columns.form,
                          .stamps_ns = to_stamps_ns(table.times, columns.time_unit_ns, file),
                          .time_unit_ns = columns.time_unit_ns,
                          .has_headings = columns.rotation != Rotation::none};
    if (columns.rotation == Rotation::quaternion) trajectory.w_first = columns.w_first;
    for (const Row& row : table.rows) {
        const auto pose = pose_of(row, table);
        if (!pose) {
            throw InputError(
                file, row.line,
                columns.rotation == Rotation::matrix
                    ? "the 12 values are not a rotation and a translation. Write the 3×4 matrix "
                      "row by row: r11 r12 r13 x r21 r22 r23 y r31 r32 r33 z."
                    : "the rotation is not a unit quaternion. Write each line as t x y z qx qy qz "
                      "qw, or name the columns in a header.");
        }
        if (!(pose->translation().cwiseAbs().sum() < kFarthest) || !pose->matrix().allFinite())
            throw InputError(file, row.line, "the position is not on Earth. Give metres.");
        trajectory.poses.push_back(*pose);
    }
    if (table.unknown_poses > 0)
        trajectory.warnings.push_back(fmt::format("{}: left out {} with NaN.", file.string(),
                                                  counted(table.unknown_poses, "row")));
    if (!trajectory.has_headings) {
        trajectory.poses = facing_along_track(std::move(trajectory.poses));
        trajectory.warnings.push_back(no_headings_warning(file));
    }
    return trajectory;
}

std::string no_headings_warning(const fs::path& file) {
    return file.string() +
           ": it holds only positions, so the reference headings are those of the track, and pose "
           "errors are rough.";
}

Pose with_other_quaternion_order(const Pose& pose, bool was_w_first) {
    const Eigen::Quaterniond q(pose.linear());
    return Eigen::Translation3d(pose.translation()) *
           (was_w_first ? Eigen::Quaterniond(q.z(), q.w(), q.x(), q.y())
                        : Eigen::Quaterniond(q.x(), q.y(), q.z(), q.w()));
}

Eigen::Vector2d to_mercator(double longitude_deg, double latitude_deg, double first_latitude_deg) {
    constexpr double kEarthRadiusM = 6'378'137;
    const double scale_m =
        kEarthRadiusM * std::cos(to_radians(std::round(10 * first_latitude_deg) / 10));
    return {scale_m * to_radians(longitude_deg),
            scale_m * std::log(std::tan(kPi / 4 + to_radians(latitude_deg) / 2))};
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
    return fmt::format("{:.12e}\n", fmt::join(matrix.data(), matrix.data() + matrix.size(),
                                              " "));  // a micrometre in UTM
}

}  // namespace loopscope
