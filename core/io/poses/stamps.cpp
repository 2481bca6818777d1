#include "core/io/poses/stamps.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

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

double epoch_unit(WrittenTime time) {
    for (const double unit_ns : kUnitsNs) {
        if (time * unit_ns > kEarliestEpochNs && time * unit_ns < kLatestNs) return unit_ns;
    }
    return 0;
}

}  // namespace

std::optional<WrittenTime> parse_time(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    WrittenTime time = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, time);
    if (error != std::errc() || stop != end || !(std::abs(time) < kLatestNs)) return std::nullopt;
    return time;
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
            throw InputError(file,
                             fmt::format("its time number {} is over 126 years. Give all times in "
                                         "one unit, or name the unit with poses.time_unit.",
                                         stamps.size() + 1));
        stamps.push_back(std::llround(time * unit_ns));
    }
    return stamps;
}

std::vector<std::int64_t> read_stamps(const fs::path& file) {
    std::vector<WrittenTime> times;
    for (const NumberRow& row : read_number_table(file)) {
        const auto time = parse_time(row.first_text);
        if (!time || row.values.size() != 1)
            throw InputError(file, row.line, "give one time a line.");
        times.push_back(*time);
    }
    return to_stamps_ns(times, guess_time_unit(times), file);
}

std::vector<std::int64_t> stamps_in_names(const std::vector<fs::path>& files) {
    std::vector<std::int64_t> stamps;
    for (const fs::path& file : files) {
        std::string name = lower_case(file.stem().string());
        if (name.ends_with(".pcd")) name.resize(name.size() - 4);
        // interactive_slam parts seconds from nanoseconds with an underscore.
        if (name.size() == 20 && name[10] == '_') name[10] = '.';
        const WrittenTime time =
            parse_time(name.substr(name.find_last_not_of("0123456789.") + 1)).value_or(0);
        if (epoch_unit(time) == 0) return {};
        stamps.push_back(std::llround(time * epoch_unit(time)));
    }
    return stamps;
}

}  // namespace loopscope
