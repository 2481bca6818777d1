#include "core/io/poses/stamps.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/base/calendar.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/number_table.h"
#include "core/base/statistics.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr std::array<double, 4> kUnitsNs = {1e9, 1e6, 1e3, 1};
constexpr WrittenTime kLatestNs = 4e18L;
constexpr WrittenTime kEarliestEpochNs = 6e17L;  // 1989
constexpr double kLongestStepS = 5;              // longer ones suggest a smaller unit

/// Combines the two columns of a file of times. They are interpreted once for the whole file.
std::vector<WrittenTime> joined_columns(std::vector<WrittenTime> first,
                                        const std::vector<WrittenTime>& second) {
    const auto is_whole = [](WrittenTime value) { return value == std::floor(value); };
    const bool second_rises = std::ranges::is_sorted(second) && second.front() < second.back();
    if (!std::ranges::all_of(first, is_whole)) return first;
    const WrittenTime most = std::ranges::max(second);
    if (std::ranges::all_of(second, is_whole) && most < 1e9 && most > 1e6 &&
        (epoch_unit(first[0]) == 1e9 || !second_rises)) {
        for (std::size_t i = 0; i < first.size(); ++i) first[i] += second[i] / 1e9L;
        return first;
    }
    return epoch_unit(first[0]) == 0 && second_rises ? second : first;
}

}  // namespace

double epoch_unit(WrittenTime time) {
    for (const double unit_ns : kUnitsNs) {
        if (time * unit_ns > kEarliestEpochNs && time * unit_ns < kLatestNs) return unit_ns;
    }
    return 0;
}

std::optional<WrittenTime> parse_time(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    WrittenTime time = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, time);
    if (error != std::errc() || stop != end) return parse_calendar_time(text);
    return std::abs(time) < kLatestNs ? std::optional(time) : std::nullopt;
}

double nanoseconds_in(std::string_view unit) {
    return unit == "s" || unit == "sec" ? 1e9
           : unit == "ms"               ? 1e6
           : unit == "us"               ? 1e3
           : unit == "ns"               ? 1
                                        : 0;
}

double guess_time_unit(const std::vector<WrittenTime>& times) {
    std::vector<double> steps;
    for (std::size_t i = 1; i < times.size(); ++i)
        steps.push_back(static_cast<double>(std::abs(times[i] - times[i - 1])));
    const double step = median(std::move(steps));
    if (times.empty()) return kUnitsNs[0];
    // A clock that has run for a second, counted in nanoseconds, looks like epoch seconds.
    if (const double unit_ns = epoch_unit(times[0]); unit_ns > 0 && step * unit_ns < 1e12)
        return unit_ns;
    const bool has_fractions =
        std::ranges::any_of(times, [](WrittenTime time) { return time != std::floor(time); });
    if (step <= (has_fractions ? 4 : 1) * kLongestStepS) return kUnitsNs[0];
    return std::ranges::min(
        kUnitsNs, {}, [&](double unit_ns) { return std::abs(std::log(step * unit_ns / 1e8)); });
}

std::vector<std::int64_t> to_stamps_ns(const std::vector<WrittenTime>& times, double unit_ns,
                                       const fs::path& file) {
    std::vector<std::int64_t> stamps;
    stamps.reserve(times.size());
    for (const WrittenTime time : times) {
        if (!(std::abs(time * unit_ns) < kLatestNs))
            throw InputError(
                file,
                fmt::format("its time number {} is over 126 years. Give all times in one unit.",
                            stamps.size() + 1));
        stamps.push_back(std::llround(time * unit_ns));
    }
    return stamps;
}

std::vector<std::int64_t> read_stamps(const fs::path& file) {
    std::array<std::vector<WrittenTime>, 2> columns;
    for_each_text_row(
        file,
        [&](const TextRow& row) {
            for (std::size_t i = 0; i < row.cells.size(); ++i) {
                const auto time = parse_time(row.cells[i]);
                if (!time || i >= columns.size())
                    throw InputError(file, row.line, "give one time a line.");
                columns[i].push_back(*time);
            }
        },
        CutLine::left_out);
    const std::vector<WrittenTime> times =
        columns[1].empty() ? columns[0] : joined_columns(columns[0], columns[1]);
    return to_stamps_ns(times, guess_time_unit(times), file);
}

}  // namespace loopscope
