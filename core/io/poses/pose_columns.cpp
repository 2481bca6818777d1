#include "core/io/poses/pose_columns.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/poses/named_columns.h"
#include "core/io/poses/stamps.h"
#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

using Position = PoseColumns::Position;
using Rotation = PoseColumns::Rotation;

/// The values of one pose, which stand side by side.
struct PoseValues {
    const char* form;
    Rotation rotation;
    std::size_t read;
    std::size_t width = read;
    bool w_first = false;
};

constexpr PoseValues kXyzw{"x y z qx qy qz qw", Rotation::quaternion, 7};
constexpr PoseValues kWxyz{"x y z qw qx qy qz", Rotation::quaternion, 7, 7, true};
constexpr PoseValues kLostW{"x y z qx qy qz", Rotation::quaternion_without_w, 6};
constexpr PoseValues kEuler{"x y z roll pitch yaw", Rotation::euler, 6};
constexpr PoseValues kMatrix{"a 3×4 matrix", Rotation::matrix, 12};
constexpr PoseValues kSquareMatrix{"a 4×4 matrix", Rotation::matrix, 12, 16};

/// `before` and `after` name the other columns: t, index, file, or sec and nsec.
PoseColumns laid_out(std::string_view before, const PoseValues& pose, std::string_view after = "") {
    std::vector<std::string_view> names = split_words(before);
    PoseColumns columns{
        .form = std::string(trim(fmt::format("{} {} {}", before, pose.form, after))),
        .rotation = pose.rotation,
        .values = std::vector<std::size_t>(pose.read),
        .w_first = pose.w_first};
    std::iota(columns.values.begin(), columns.values.end(), names.size());
    if (pose.w_first)
        std::ranges::rotate(columns.values.begin() + 3, columns.values.begin() + 4,
                            columns.values.end());
    names.resize(names.size() + pose.width);
    names.push_back(after);
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (names[i] == "t" || names[i] == "sec") columns.time = i;
        if (names[i] == "index") columns.index = i;
        if (names[i] == "file") columns.scan_name = i;
        if (names[i] == "nsec")
            std::tie(columns.subseconds, columns.time_unit_ns) = std::pair(i, 1e9);
    }
    return columns;
}

PoseColumns known_as(std::string_view form, PoseColumns columns) {
    columns.form = form;
    return columns;
}

std::vector<PoseColumns> of_seven(const TextRow& row) {
    std::vector<PoseColumns> all = {laid_out("", kXyzw),
                                    known_as("x y z qw qx qy qz (HBA)", laid_out("", kWxyz)),
                                    known_as(kEulerForm, laid_out("t", kEuler)),
                                    laid_out("t", kLostW), laid_out("", kEuler, "t")};
    Eigen::Vector4d last;
    for (int i = 0; i < 4; ++i) last[i] = row.number(3 + i, NonFinite::kept);
    // A vehicle turns about z, so its qx and qy are small.
    if (std::abs(last[0]) > std::abs(last[2])) std::swap(all[0], all[1]);
    if (!(std::abs(last.norm() - 1) < 0.005) || parse_number(row.cells[0]).value_or(1e9) > 1e8)
        std::ranges::rotate(all, all.begin() + 2);
    return all;
}

std::vector<PoseColumns> of_eight(const TextRow& row) {
    std::vector<PoseColumns> all = {known_as("t x y z qx qy qz qw (TUM)", laid_out("t", kXyzw)),
                                    laid_out("t", kWxyz),
                                    laid_out("index", kEuler, "t"),
                                    laid_out("index t", kEuler),
                                    laid_out("sec nsec", kEuler),
                                    laid_out("sec nsec", kLostW),
                                    laid_out("", kXyzw, "t"),
                                    laid_out("", kWxyz, "t")};
    if (!row.names.empty() && row.names[4].ends_with('w')) std::swap(all[0], all[1]);
    return all;
}

/// The readings of a row that starts with its scan file's name.
std::vector<PoseColumns> after_file_name(std::size_t values) {
    std::vector<PoseColumns> all;
    for (const PoseValues& pose : {kWxyz, kXyzw, kEuler, kMatrix, kSquareMatrix}) {
        if (pose.width == values) all.push_back(laid_out("file", pose));
    }
    return all;
}

std::vector<PoseColumns> by_count(const TextRow& row) {
    if (!parse_time(row.cells[0]) && is_scan_file(row.cells[0]))
        return after_file_name(row.cells.size() - 1);
    switch (row.cells.size()) {
        case 3:
            return {{.form = "x y z", .values = {0, 1, 2}}};
        case 4:
            return {{.form = "4×4 matrices",
                     .rotation = Rotation::matrix_rows,
                     .values = {0, 1, 2, 3}}};
        case 6:
            return {known_as(kBareEulerForm, laid_out("", kEuler)), laid_out("", kLostW)};
        case 7:
            return of_seven(row);
        case 8:
            return of_eight(row);
        case 9:
            return {laid_out("sec nsec", kXyzw),   laid_out("sec nsec", kWxyz),
                    laid_out("index t", kXyzw),    laid_out("index t", kWxyz),
                    laid_out("t index", kXyzw),    laid_out("t index", kWxyz),
                    laid_out("index", kXyzw, "t"), laid_out("index", kWxyz, "t")};
        case 12:
            return {known_as("3×4 matrices (KITTI)", laid_out("", kMatrix))};
        case 13:
            return {known_as(kStampedMatrixForm, laid_out("t", kMatrix)),
                    laid_out("", kMatrix, "t")};
        case 16:
            return {known_as("4×4 matrices", laid_out("", kSquareMatrix))};
        case 17:
            return {known_as("t x y z qw qx qy qz … (EuRoC)", laid_out("t", kWxyz)),
                    laid_out("t", kSquareMatrix)};
        case 26:
            return {known_as("t x y z qx qy qz qw … (Voxel-SLAM)", laid_out("t", kXyzw))};
        default:
            return {};
    }
}

}  // namespace

std::vector<PoseColumns> find_pose_columns(const TextRow& first_row) {
    const PoseColumns named = columns_by_names(first_row);
    const bool has_place = named.place_values >= 2;
    // A header may name x, y and z of a matrix, or of a quaternion that it names in some other way.
    if (has_place && (named.rotation != Rotation::none || named.place != Position::xyz ||
                      first_row.cells.size() < 7))
        return {named};
    std::vector<PoseColumns> all = by_count(first_row);
    if (all.empty() && has_place) return {named};
    if (all.empty())
        throw InputError(
            first_row.file, first_row.line,
            fmt::format("found {}, so a column may be lost. A trajectory has 12 a line "
                        "(KITTI: a 3×4 matrix) or 8 (TUM: t x y z qx qy qz qw), or a "
                        "header with such names.",
                        counted(first_row.cells.size(), "value")));
    for (PoseColumns& columns : all) {
        if (columns.time && columns.time == named.time && !columns.subseconds)
            columns.time_unit_ns = named.time_unit_ns;
    }
    return all;
}

}  // namespace loopscope
