#include "core/io/poses/pose_table.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <span>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/poses/geodetic.h"
#include "core/io/poses/pose_columns.h"
#include "core/io/poses/stamps.h"

namespace loopscope {
namespace {

/// The columns that any reading needs. A cell that is no number, or no time, is NaN.
struct Table {
    std::vector<PoseColumns> readings;
    std::vector<std::size_t> lines;
    std::map<std::size_t, std::vector<double>> numbers;
    std::map<std::size_t, std::vector<WrittenTime>> times;
    std::vector<std::string> scan_names;
    std::string cut_warning;
};

/// One pose's values, in the order of PoseColumns::values.
struct Row {
    std::size_t number = 0;  // in the table
    std::array<double, 12> values{};
};

bool is_geodetic(const PoseColumns& columns) {
    return columns.place == PoseColumns::Position::longitude_latitude;
}

GnssFix fix_in(const Row& row, const PoseColumns& columns) {
    return {row.values[1], row.values[0], columns.place_values == 3 ? row.values[2] : 0};
}

void choose_columns(const TextRow& first_row, Table& table) {
    table.readings = find_pose_columns(first_row);
    for (const PoseColumns& columns : table.readings) {
        for (const std::size_t column : columns.values) table.numbers[column];
        for (const auto& column :
             {columns.index, columns.subseconds, columns.status, columns.deviation}) {
            if (column) table.numbers[*column];
        }
        if (columns.time) table.times[*columns.time];
    }
}

/// A damaged cell is an error only if the likeliest reading needs it.
void take_row(const TextRow& text, Table& table) {
    const PoseColumns& likeliest = table.readings.front();
    bool has_pose = true;
    // Without times, leaving a row out would shift all later ones.
    for (const std::size_t column : likeliest.values) {
        const bool lacks_fix =
            is_geodetic(likeliest) && likeliest.time && text.cells[column].empty();
        has_pose &=
            !lacks_fix && std::isfinite(text.number(
                              column, likeliest.time ? NonFinite::kept : NonFinite::refused));
    }
    if (has_pose && likeliest.subseconds) text.number(*likeliest.subseconds);
    table.lines.push_back(text.line);
    if (likeliest.scan_name) table.scan_names.push_back(text.cells[*likeliest.scan_name]);
    for (auto& [column, numbers] : table.numbers)
        numbers.push_back(parse_number(text.cells[column]).value_or(NAN));
    for (auto& [column, times] : table.times) {
        times.push_back(parse_time(text.cells[column]).value_or(NAN));
        if (has_pose && column == likeliest.time && std::isnan(times.back()))
            throw InputError(text.file, text.line,
                             excerpt(text.cells[column]) +
                                 " is not a time. Give seconds, an epoch stamp, or a time such as "
                                 "2013-05-28 08:46:02.9.");
    }
}

/// Four lines make a pose. The fourth is 0 0 0 and then 1, or BALM's time.
std::vector<Row> joined_matrix_rows(const std::vector<Row>& rows, const Table& table,
                                    const fs::path& file) {
    std::vector<Row> joined;
    for (std::size_t first = 0; first < rows.size(); first += 4) {
        const std::size_t last = std::min(first + 3, rows.size() - 1);
        if (last < first + 3 || !Eigen::Vector3d(rows[last].values.data()).isZero(1e-6)) {
            throw InputError(file, table.lines[rows[last].number],
                             "four lines of four values must make a 4×4 matrix. The file may be "
                             "cut off. For positions alone, put the header t x y z above them.");
        }
        Row& matrix = joined.emplace_back(rows[first].number);
        for (std::size_t i = 0; i < matrix.values.size(); ++i)
            matrix.values[i] = rows[first + i / 4].values[i % 4];
    }
    return joined;
}

std::vector<Row> finite_rows(const Table& table, const PoseColumns& columns) {
    std::vector<Row> rows(table.lines.size());
    for (std::size_t i = 0; i < columns.values.size(); ++i) {
        const std::vector<double>& numbers = table.numbers.at(columns.values[i]);
        for (std::size_t row = 0; row < rows.size(); ++row)
            std::tie(rows[row].number, rows[row].values[i]) = std::pair(row, numbers[row]);
    }
    std::erase_if(rows, [&](const Row& row) {
        const bool lacks_fix = is_geodetic(columns) &&
                               (!fix_in(row, columns).is_valid() ||
                                (columns.status && table.numbers.at(*columns.status)[row.number] <
                                                       columns.least_status));
        return lacks_fix ||
               !std::ranges::all_of(row.values, [](double value) { return std::isfinite(value); });
    });
    return rows;
}

double guess_angle_unit(const std::vector<Row>& rows, const PoseColumns& columns) {
    const bool in_degrees = std::ranges::any_of(rows, [&](const Row& row) {
        return std::abs(row.values[columns.values.size() - 1]) > 2 * kPi + 0.1;
    });
    return in_degrees ? to_radians(1) : 1;
}

std::optional<Pose> pose_of(const Row& row, const PoseColumns& columns, const Row& first_row) {
    using Rotation = PoseColumns::Rotation;
    if (columns.rotation == Rotation::matrix || columns.rotation == Rotation::matrix_rows)
        return pose_from_rows(row.values);
    Eigen::Vector3d place(row.values[0], row.values[1],
                          columns.place_values == 3 ? row.values[2] : 0);
    const double* turn = &row.values[columns.place_values];
    std::optional<Pose> pose = Pose::Identity();
    if (columns.rotation == Rotation::quaternion)
        pose = pose_from_quaternion(place, Eigen::Quaterniond(turn));
    if (columns.rotation == Rotation::quaternion_without_w) {
        const double w = std::sqrt(std::max(0.0, 1 - Eigen::Vector3d(turn).squaredNorm()));
        pose = pose_from_quaternion(place, Eigen::Quaterniond(w, turn[0], turn[1], turn[2]));
    }
    if (columns.rotation == Rotation::euler) {
        const bool only_yaw = columns.values.size() == columns.place_values + 1;
        pose = from_euler(place, columns.angle_unit * (only_yaw ? Eigen::Vector3d(0, 0, *turn)
                                                                : Eigen::Vector3d(turn)));
    }
    if (!pose) return pose;
    // The world turns to east-north-up, and the body to forward-left-up.
    if (columns.place == PoseColumns::Position::east_north_down) {
        place.z() = -place.z();
        pose->linear() = Eigen::Matrix3d{{0, 1, 0}, {1, 0, 0}, {0, 0, -1}} * pose->linear() *
                         Eigen::Vector3d(1, -1, -1).asDiagonal();
    }
    pose->translation() = place;
    if (!is_geodetic(columns)) return pose;
    const auto T_utm_local =
        UtmZone(fix_in(first_row, columns)).local_frame_at(fix_in(row, columns));
    return T_utm_local ? *T_utm_local * Pose(pose->linear())
                       : Pose(Eigen::Translation3d(NAN, NAN, NAN));
}

/// Returns nothing unless the values are rising whole numbers, small enough to number files.
template <typename Number>
std::vector<int> ids_in(const std::vector<Number>& column, const std::vector<Row>& rows) {
    std::vector<int> ids;
    for (const Row& row : rows) {
        const Number id = column[row.number];
        if (!(id > (ids.empty() ? -1 : ids.back()) && id < 1e7) || id != std::floor(id)) return {};
        ids.push_back(static_cast<int>(id));
    }
    return ids;
}

/// Returns nothing if the columns hold no times. Columns that are only guessed must mostly rise.
std::vector<WrittenTime> times_in(const Table& table, const PoseColumns& columns,
                                  const std::vector<Row>& rows, bool is_guess) {
    std::vector<WrittenTime> times;
    std::size_t rises = 0;
    for (const Row& row : rows) {
        WrittenTime time = table.times.at(columns.time.value_or(0))[row.number];
        if (columns.subseconds) {
            const double part = table.numbers.at(*columns.subseconds)[row.number];
            if (is_guess &&
                (time != std::floor(time) || part != std::floor(part) || part < 0 || part >= 1e9))
                return {};
            time += part * columns.subsecond_ns / 1e9L;
        }
        if (std::isnan(time)) return {};
        rises += !times.empty() && time > times.back() ? 1 : 0;
        times.push_back(time);
    }
    if (is_guess && (rises == 0 || 10 * rises < 9 * (times.size() - 1))) times.clear();
    return times;
}

/// A table under one reading of its columns.
struct Attempt {
    Trajectory trajectory;
    std::string error;             // This is empty if the reading is valid.
    bool is_mostly_valid = false;  // The error is then one of damage, and not of the reading.
};

void add_poses(const Table& table, const PoseColumns& columns, const std::vector<Row>& rows,
               Attempt& attempt) {
    Trajectory& trajectory = attempt.trajectory;
    for (const Row& row : rows) {
        const auto pose = pose_of(row, columns, rows[0]);
        if (pose && is_on_earth(*pose)) {
            trajectory.poses.push_back(*pose);
            if (columns.scan_name) trajectory.scan_names.push_back(table.scan_names[row.number]);
            if (!columns.deviation) continue;
            const double stated = table.numbers.at(*columns.deviation)[row.number];
            trajectory.deviations_m.push_back(!(stated > 0 && stated < 1e12) ? 0
                                              : columns.is_variance          ? std::sqrt(stated)
                                                                             : stated);
        } else if (attempt.error.empty()) {
            attempt.error =
                InputError(
                    trajectory.file, table.lines[row.number],
                    pose && is_geodetic(columns) ? "the fix lies far outside the first one's UTM "
                                                   "zone. Mend or remove one of them."
                    : pose                       ? "the position is not on Earth. Give metres."
                    : columns.values.size() > 7 || columns.values.size() == 4
                        ? "the 12 values are not a rotation and a translation. Write the 3×4 "
                          "matrix row by row: r11 r12 r13 x r21 r22 r23 y r31 r32 r33 z."
                        : "the rotation is not a unit quaternion. Write each line as t x y z "
                          "qx qy qz qw, or name the columns in a header.")
                    .what();
        }
    }
    attempt.is_mostly_valid = 2 * trajectory.poses.size() >= rows.size();
}

Attempt attempt_reading(const Table& table, PoseColumns columns, const fs::path& file,
                        bool is_likeliest) {
    using Rotation = PoseColumns::Rotation;
    Attempt attempt{
        {.file = file, .form = columns.form, .has_headings = columns.rotation != Rotation::none}};
    Trajectory& trajectory = attempt.trajectory;
    std::vector<Row> rows = finite_rows(table, columns);
    const std::size_t unknown_poses = table.lines.size() - rows.size();
    if (rows.empty() || (unknown_poses > 0 && !columns.time))
        return {.error = file.string() +
                         (is_geodetic(columns)
                              ? ": it has no fix, or lacks some and has no times. Give a time in "
                                "each row, and latitude and longitude in degrees."
                              : ": none of its poses is made of finite numbers. Export it again.")};
    if (is_geodetic(columns)) trajectory.projection = UtmZone(fix_in(rows[0], columns)).name();
    if (unknown_poses > 0)
        trajectory.warnings.push_back(fmt::format("{}: left out {} with {}.", file.string(),
                                                  counted(unknown_poses, "row"),
                                                  is_geodetic(columns) ? "no fix" : "NaN"));
    if (columns.rotation == Rotation::matrix_rows) rows = joined_matrix_rows(rows, table, file);
    if (columns.angle_unit == 0) columns.angle_unit = guess_angle_unit(rows, columns);
    if (columns.rotation == Rotation::quaternion) trajectory.w_first = columns.w_first;
    if (columns.rotation == Rotation::quaternion_without_w)
        trajectory.warnings.push_back(
            file.string() +
            ": the quaternion's last column, qw, seems to be lost. It is rebuilt as if it were "
            "never "
            "negative, which is wrong for some writers. Export the file again.");

    const bool is_guess = !is_likeliest || (columns.subseconds && table.readings.size() > 1);
    if (columns.index) trajectory.ids = ids_in(table.numbers.at(*columns.index), rows);
    const std::vector<WrittenTime> times =
        columns.time ? times_in(table, columns, rows, is_guess) : std::vector<WrittenTime>();
    if (is_guess && ((columns.index && trajectory.ids.empty()) || (columns.time && times.empty())))
        return {.error = file.string() +
                         ": it is not clear which columns hold the times. Name the columns in a "
                         "header, such as t x y z qx qy qz qw."};
    if (columns.time) {
        trajectory.time_unit_ns =
            columns.time_unit_ns > 0 ? columns.time_unit_ns : guess_time_unit(times);
        trajectory.stamps_ns = to_stamps_ns(times, trajectory.time_unit_ns, file);
        // Many programs write the frame's number where the time should be.
        if (trajectory.ids.empty() && !columns.subseconds)
            trajectory.ids = ids_in(table.times.at(*columns.time), rows);
    }
    add_poses(table, columns, rows, attempt);
    if (!table.cut_warning.empty()) trajectory.warnings.push_back(table.cut_warning);
    trajectory.is_cut = !table.cut_warning.empty();
    return attempt;
}

}  // namespace

Trajectory read_pose_table(const fs::path& file) {
    Table table;
    table.cut_warning = for_each_text_row(
        file,
        [&](const TextRow& row) {
            if (table.readings.empty()) choose_columns(row, table);
            take_row(row, table);
        },
        CutLine::left_out);
    Attempt likeliest = attempt_reading(table, table.readings[0], file, true);
    if (!likeliest.error.empty() && likeliest.is_mostly_valid) throw InputError(likeliest.error);
    std::vector<Trajectory> valid;
    if (likeliest.error.empty()) valid.push_back(std::move(likeliest.trajectory));
    for (const PoseColumns& columns : std::span(table.readings).subspan(1)) {
        try {
            Attempt other = attempt_reading(table, columns, file, false);
            if (other.error.empty()) valid.push_back(std::move(other.trajectory));
        } catch (const InputError&) {
            continue;  // Its times are out of range, so it is not the reading.
        }
    }
    if (valid.empty()) throw InputError(likeliest.error);
    Trajectory trajectory = std::move(valid[0]);
    std::move(valid.begin() + 1, valid.end(), std::back_inserter(trajectory.alternatives));
    return trajectory;
}

}  // namespace loopscope
