#include "core/io/poses/pose_columns.h"

#include <fmt/format.h>
#include <algorithm>
#include <cctype>
#include <cmath>
#include <numeric>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/pose.h"
#include "core/io/poses/stamps.h"

namespace loopscope {
namespace {

using Position = PoseColumns::Position;
using Rotation = PoseColumns::Rotation;

struct ColumnName {
    std::string word;  // letters and digits only
    std::string unit;
};

/// "field.pose.position.x [m]" is the word fieldposepositionx in m.
ColumnName parse_name(std::string name) {
    ColumnName parsed;
    std::ranges::replace_if(
        name, [](char letter) { return std::isalnum(static_cast<unsigned char>(letter)) == 0; },
        ' ');
    auto pieces = split_words(name);
    static const std::set<std::string_view> kUnits = {"m",  "s",   "ms",      "us",
                                                      "ns", "deg", "degrees", "rad"};
    if (pieces.size() > 1 && kUnits.contains(pieces.back())) {
        parsed.unit = pieces.back();
        pieces.pop_back();
    }
    for (const std::string_view piece : pieces) parsed.word += piece;
    return parsed;
}

class Names {
public:
    explicit Names(const std::vector<std::string>& names) {
        std::ranges::transform(names, std::back_inserter(names_), parse_name);
    }

    /// The first of the words that names a column. One that starts with * need only end the name.
    std::optional<std::size_t> find(const std::vector<std::string>& words) const {
        for (const std::string& word : words) {
            const auto found = std::ranges::find_if(names_, [&](const ColumnName& name) {
                return word.starts_with('*') ? name.word.ends_with(word.substr(1))
                                             : name.word == word;
            });
            if (found != names_.end()) return found - names_.begin();
        }
        return std::nullopt;
    }

    /// For each ending in turn, its column under one of the prefixes; it stops at the first that
    /// has none.
    std::vector<std::size_t> find_each(const std::vector<std::string>& prefixes,
                                       const std::vector<std::string>& endings) const {
        std::vector<std::size_t> columns;
        for (const std::string& ending : endings) {
            std::vector<std::string> words = prefixes;
            for (std::string& word : words) word += ending;
            const auto column = find(words);
            if (!column) break;
            columns.push_back(*column);
        }
        return columns;
    }

    const std::string& unit(std::size_t column) const { return names_[column].unit; }

private:
    std::vector<ColumnName> names_;
};

void find_place(const Names& names, PoseColumns& columns) {
    columns.values = names.find_each({"", "t", "p", "pos", "prsr", "*position", "*translation"},
                                     {"x", "y", "z"});
    if (columns.values.size() >= 2) return;
    columns.values = names.find_each({""}, {"easting", "northing", "down"});
    columns.place = columns.values.size() == 3 ? Position::east_north_down : Position::east_north;
    if (columns.values.size() < 2) {
        columns.place = Position::longitude_latitude;
        columns.values = names.find_each({"*"}, {"longitude", "latitude"});
        if (columns.values.size() < 2) columns.values = names.find_each({""}, {"lon", "lat"});
    }
    if (const auto height = names.find({"*altitude", "alt", "height"});
        height && columns.values.size() == 2)
        columns.values.push_back(*height);
}

void find_rotation(const Names& names, PoseColumns& columns) {
    std::vector<std::size_t> found =
        names.find_each({"q", "quat", "qrs", "r", "*orientation", "*rotation", "*quaternion"},
                        {"x", "y", "z", "w"});
    if (found.size() == 4) {
        columns.rotation = Rotation::quaternion;
        columns.w_first = found[3] < found[0];
    } else if (found = names.find_each({""}, {"yaw", "pitch", "roll"}); !found.empty()) {
        columns.rotation = Rotation::euler;
        found.resize(found.size() == 3 ? 3 : 1);
        const std::string& unit = names.unit(found[0]);
        columns.angle_unit = unit.starts_with("deg") ? to_radians(1) : unit == "rad" ? 1 : 0;
        std::ranges::reverse(found);
    }
    columns.values.insert(columns.values.end(), found.begin(), found.end());
}

PoseColumns by_names(const Names& names) {
    PoseColumns columns;
    find_place(names, columns);
    columns.place_values = columns.values.size();
    find_rotation(names, columns);
    columns.form =
        columns.place == Position::east_north_down ? kNorthEastDownForm : "named columns";
    columns.time = names.find({"*headerstamp", "timestamp", "timestamps", "stamp", "time", "t",
                               "ts", "utime", "*stampsec", "sec", "secs"});
    if (columns.time) columns.nanoseconds = names.find({"nsec", "nsecs", "*nanosec"});
    return columns;
}

std::vector<std::size_t> run_of(std::size_t first, std::size_t count) {
    std::vector<std::size_t> columns(count);
    std::iota(columns.begin(), columns.end(), first);
    return columns;
}

PoseColumns with_quaternion(std::string form, bool has_time, bool w_first) {
    PoseColumns columns{.form = std::move(form),
                        .rotation = Rotation::quaternion,
                        .values = run_of(has_time ? 1 : 0, 7),
                        .w_first = w_first};
    if (has_time) columns.time = 0;
    if (w_first)
        std::ranges::rotate(columns.values.begin() + 3, columns.values.begin() + 4,
                            columns.values.end());
    return columns;
}

/// A place and a quaternion, or else a time, a place and three angles.
PoseColumns of_seven(const TextRow& row) {
    Eigen::Vector4d last;
    for (int i = 0; i < 4; ++i) last[i] = row.number(3 + i, NonFinite::kept);
    if (!(std::abs(last.norm() - 1) < 0.005) || row.number(0) > 1e8)
        return {.form = std::string(kEulerForm),
                .time = 0,
                .rotation = Rotation::euler,
                .values = run_of(1, 6)};
    // A vehicle turns about z, so its qx and qy are small.
    const bool w_first = std::abs(last[0]) > std::abs(last[2]);
    return with_quaternion(w_first ? "x y z qw qx qy qz (HBA)" : "x y z qx qy qz qw", false,
                           w_first);
}

std::optional<PoseColumns> by_count(const TextRow& row) {
    switch (row.cells.size()) {
        case 3:
            return PoseColumns{.form = "x y z", .values = run_of(0, 3)};
        case 4:
            return PoseColumns{
                .form = "4×4 matrices", .rotation = Rotation::matrix_rows, .values = run_of(0, 4)};
        case 7:
            return of_seven(row);
        case 8: {
            const bool w_first = !row.names.empty() && row.names[4].ends_with('w');
            return with_quaternion(w_first ? "t x y z qw qx qy qz" : "t x y z qx qy qz qw (TUM)",
                                   true, w_first);
        }
        case 12:
            return PoseColumns{.form = "3×4 matrices (KITTI)",
                               .rotation = Rotation::matrix,
                               .values = run_of(0, 12)};
        case 13:
            return PoseColumns{.form = std::string(kStampedMatrixForm),
                               .time = 0,
                               .rotation = Rotation::matrix,
                               .values = run_of(1, 12)};
        case 16:
            return PoseColumns{
                .form = "4×4 matrices", .rotation = Rotation::matrix, .values = run_of(0, 12)};
        case 17:
            return with_quaternion("t x y z qw qx qy qz … (EuRoC)", true, true);
        default:
            return std::nullopt;
    }
}

}  // namespace

PoseColumns find_pose_columns(const TextRow& first_row) {
    const Names names(first_row.names);
    PoseColumns columns = by_names(names);
    if (columns.rotation == Rotation::none && names.find({"qx"}))
        throw InputError(first_row.file, first_row.line,
                         "its header names only part of a quaternion. Give qx, qy, qz and qw.");
    const bool has_place = columns.place_values >= 2;
    // A header may name x, y and z of a matrix, or of a quaternion that it names in some other way.
    const bool is_whole =
        has_place && (columns.rotation != Rotation::none || columns.place != Position::xyz ||
                      first_row.cells.size() < 7);
    if (const auto counted_columns = is_whole ? std::nullopt : by_count(first_row)) {
        columns = *counted_columns;
    } else if (!has_place) {
        throw InputError(
            first_row.file, first_row.line,
            fmt::format("found {}. A trajectory has 12 a line (KITTI: a 3×4 matrix) or 8 (TUM: t x "
                        "y z qx qy qz qw), or a header with such names.",
                        counted(first_row.cells.size(), "value")));
    }
    if (columns.time && !first_row.names.empty())
        columns.time_unit_ns =
            columns.nanoseconds ? 1e9 : nanoseconds_in(names.unit(*columns.time));
    return columns;
}

}  // namespace loopscope
