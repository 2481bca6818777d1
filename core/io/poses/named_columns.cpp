#include "core/io/poses/named_columns.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/pose.h"
#include "core/io/poses/stamps.h"

namespace loopscope {
namespace {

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
    for (const std::string_view unit : {"deg", "degrees", "rad"}) {
        if (!parsed.unit.empty() || !parsed.word.ends_with(unit)) continue;
        parsed.unit = unit;
        parsed.word.resize(parsed.word.size() - unit.size());
    }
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

    /// The word with its unit, so that stamp_ns and "stamp [ns]" end alike.
    std::string whole(std::size_t column) const {
        return names_[column].word + names_[column].unit;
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
    columns.place = columns.values.size() == 3 ? PoseColumns::Position::east_north_down
                                               : PoseColumns::Position::east_north;
    if (columns.values.size() < 2) {
        columns.place = PoseColumns::Position::longitude_latitude;
        columns.values = names.find_each({"*"}, {"longitude", "latitude"});
        for (const char* longitude : {"lon", "long", "lng"}) {
            if (columns.values.size() < 2)
                columns.values = names.find_each({"", "gps", "gnss"}, {longitude, "lat"});
        }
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
        columns.rotation = PoseColumns::Rotation::quaternion;
        columns.w_first = found[3] < found[0];
    } else if (found = names.find_each({""}, {"yaw", "pitch", "roll"}); !found.empty()) {
        columns.rotation = PoseColumns::Rotation::euler;
        found.resize(found.size() == 3 ? 3 : 1);
        const std::string& unit = names.unit(found[0]);
        columns.angle_unit = unit.starts_with("deg") ? to_radians(1) : unit == "rad" ? 1 : 0;
        std::ranges::reverse(found);
    }
    columns.values.insert(columns.values.end(), found.begin(), found.end());
}

/// ROS's status is negative without a fix, and NMEA's quality is then 0.
void find_fix_quality(const Names& names, PoseColumns& columns) {
    columns.status = names.find({"*statusstatus", "status", "fixstatus"});
    if (!columns.status) {
        columns.status = names.find({"*quality", "fix", "*fixtype", "q"});
        columns.least_status = 1;
    }
    columns.deviation = names.find({"*covariance0", "cov0", "covxx", "covx", "*variance", "varx"});
    columns.is_variance = columns.deviation.has_value();
    if (!columns.deviation)
        columns.deviation =
            names.find({"sde", "stde", "stdx", "*stdeast", "*stdlon", "*lonstd", "std", "sigma",
                        "hacc", "eph", "horizontalaccuracy", "accuracy"});
}

/// Nanoseconds in the unit that the name ends with, if that is shorter than a second; else 0.
double subsecond_in(const std::string& name) {
    for (const char* ending : {"ns", "nsec", "nsecs", "nano", "nanos", "nanosec", "nanosecs",
                               "nanosecond", "nanoseconds"}) {
        if (name.ends_with(ending)) return 1;
    }
    for (const char* ending :
         {"us", "usec", "usecs", "micros", "microsec", "microsecs", "microseconds"}) {
        if (name.ends_with(ending) && !name.ends_with("status")) return 1e3;
    }
    return 0;
}

/// Finds whole seconds with their fraction in the next column.
void find_split_time(const Names& names, const TextRow& row, PoseColumns& columns) {
    for (std::size_t second = 1; second < row.names.size(); ++second) {
        const std::size_t first = second - 1;
        const double unit_ns = subsecond_in(names.whole(second));
        const std::string name = names.whole(first);
        const bool names_seconds =
            std::ranges::any_of(std::array{"s", "sec", "second", "stamp", "time"},
                                [&](const char* ending) { return name.ends_with(ending); });
        const double seconds = parse_number(row.cells[first]).value_or(0.5);
        if (unit_ns == 0 || !names_seconds || subsecond_in(name) > 0 ||
            seconds != std::floor(seconds) ||
            !(parse_number(row.cells[second]).value_or(NAN) * unit_ns < 1e9))
            continue;
        std::tie(columns.time, columns.subseconds) = std::pair(first, second);
        std::tie(columns.time_unit_ns, columns.subsecond_ns) = std::pair(1e9, unit_ns);
        // A message's own stamp goes before the time at which it was recorded.
        if (name.find("header") != std::string::npos) return;
    }
}

void find_time(const Names& names, const TextRow& row, PoseColumns& columns) {
    find_split_time(names, row, columns);
    if (columns.time) return;
    columns.time =
        names.find({"*headerstamp", "timestamp", "timestamps", "stamp", "time", "t", "ts", "utime",
                    "*stampsec", "sec", "secs", "*stamp", "*time", "*seconds", "*sec", "*secs"});
    if (!columns.time) return;
    columns.time_unit_ns = nanoseconds_in(names.unit(*columns.time));
    const auto nanoseconds = names.find({"nsec", "nsecs", "*nanosec", "*nsec", "*nsecs"});
    if (nanoseconds && nanoseconds != columns.time &&
        parse_number(row.cells[*nanoseconds]).value_or(NAN) < 1e9)
        std::tie(columns.subseconds, columns.time_unit_ns) = std::pair(nanoseconds, 1e9);
}

}  // namespace

PoseColumns columns_by_names(const TextRow& first_row) {
    const Names names(first_row.names);
    PoseColumns columns;
    find_place(names, columns);
    columns.place_values = columns.values.size();
    find_rotation(names, columns);
    if (columns.rotation == PoseColumns::Rotation::none && names.find({"qx"}))
        throw InputError(first_row.file, first_row.line,
                         "its header names only part of a quaternion. Give qx, qy, qz and qw.");
    columns.form = columns.place == PoseColumns::Position::east_north_down ? kNorthEastDownForm
                                                                           : "named columns";
    find_time(names, first_row, columns);
    if (columns.place == PoseColumns::Position::longitude_latitude)
        find_fix_quality(names, columns);
    columns.index = names.find({"index", "idx", "id", "frame", "keyframe", "scan"});
    return columns;
}

}  // namespace loopscope
