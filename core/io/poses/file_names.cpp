#include "core/io/poses/file_names.h"

#include <algorithm>
#include <cmath>

#include "core/base/calendar.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/poses/stamps.h"

namespace loopscope {
namespace {

using Times = std::vector<WrittenTime>;

constexpr std::string_view kNumerals = "0123456789";
constexpr std::size_t kNanosecondDigits = 9;

/// Whole numbers with smaller steps than this count frames, and not milliseconds.
constexpr double kLeastTimeStep = 50;
constexpr double kLeastStepNs = 2e6;

struct DigitRun {
    std::string digits;
    char joint = 0;  // This is the one character between it and the run before, if there is one.
};

using NameRuns = std::vector<DigitRun>;

NameRuns digit_runs(const fs::path& file) {
    const std::string name = file.stem().string();
    NameRuns runs;
    for (std::size_t end = 0, at = name.find_first_of(kNumerals); at != std::string::npos;
         at = name.find_first_of(kNumerals, end)) {
        const char joint = !runs.empty() && at == end + 1 ? name[end] : '\0';
        end = std::min(name.find_first_not_of(kNumerals, at), name.size());
        runs.push_back({name.substr(at, end - at), joint});
    }
    return runs;
}

/// Returns nothing unless each name has a number at this place.
Times numbers_at(const std::vector<NameRuns>& names, std::size_t place) {
    Times numbers;
    for (const NameRuns& runs : names) {
        const auto number = place < runs.size() ? parse_time(runs[place].digits) : std::nullopt;
        if (!number) return {};
        numbers.push_back(*number);
    }
    return numbers;
}

/// The fractions of a second at this place; empty if there are none. A program that prints seconds
/// and nanoseconds as two integers drops the leading zeros.
Times fractions_at(const std::vector<NameRuns>& names, std::size_t place, bool follows_epoch) {
    std::vector<std::string> all;
    bool has_point = false;
    for (const NameRuns& runs : names) {
        const char joint = place < runs.size() ? runs[place].joint : '\0';
        const bool is_joined = joint == '.' || joint == ',' || joint == '_' || joint == '-';
        all.push_back(is_joined ? runs[place].digits : "0");
        has_point |= joint == '.' || joint == ',';
    }
    const std::size_t longest = std::ranges::max(all, {}, &std::string::size).size();
    const bool is_padded = std::ranges::any_of(
        all, [](const std::string& digits) { return digits.size() > 1 && digits[0] == '0'; });
    const bool counts_subseconds =
        longest == kNanosecondDigits || (follows_epoch && !has_point && longest % 3 == 0);
    if (!has_point && !counts_subseconds) return {};
    Times fractions;
    for (std::string& digits : all) {
        if (counts_subseconds && !is_padded) digits.insert(0, longest - digits.size(), '0');
        fractions.push_back(parse_time("0." + digits).value_or(0));
    }
    return fractions;
}

Times calendar_times(const std::vector<fs::path>& files) {
    Times times;
    for (const fs::path& file : files) {
        const std::string name = file.stem().string();
        const std::size_t first = name.find_first_of(kNumerals);
        if (first == std::string::npos) return {};
        const auto time = parse_calendar_time(
            std::string_view(name).substr(first, name.find_last_of(kNumerals) + 1 - first));
        if (!time) return {};
        times.push_back(*time);
    }
    return times;
}

bool has_steps_of_time(const Times& numbers) {
    const auto is_near = [](WrittenTime a, WrittenTime b) { return b - a < kLeastTimeStep; };
    return numbers.size() > 2 && std::ranges::adjacent_find(numbers, is_near) == numbers.end();
}

/// The times at this place in the names, and their unit; none if the numbers there are no times.
std::pair<Times, double> times_at(const std::vector<NameRuns>& names, std::size_t place,
                                  bool must_be_epoch) {
    Times times = numbers_at(names, place);
    if (times.empty()) return {};
    const double unit_ns = epoch_unit(times[0]);
    if (must_be_epoch && !std::ranges::all_of(times, [&](WrittenTime time) {
            return unit_ns > 0 && epoch_unit(time) == unit_ns;
        }))
        return {};
    const Times fractions = fractions_at(names, place + 1, unit_ns == 1e9);
    const bool is_split = !fractions.empty() && (unit_ns == 1e9 || unit_ns == 0);
    for (std::size_t i = 0; is_split && i < times.size(); ++i) times[i] += fractions[i];
    if (!is_split && !must_be_epoch && !has_steps_of_time(times)) return {};
    const double found_unit_ns = is_split ? 1e9 : guess_time_unit(times);
    // A constant is a date or a version, and what follows it counts frames.
    const auto [first, last] = std::ranges::minmax(times);
    if ((last - first) * found_unit_ns < kLeastStepNs * static_cast<double>(times.size() - 1))
        return {};
    return {times, found_unit_ns};
}

}  // namespace

std::vector<std::int64_t> stamps_in_names(const std::vector<fs::path>& files) {
    if (files.empty()) return {};
    std::vector<NameRuns> names(files.size());
    std::ranges::transform(files, names.begin(), digit_runs);
    std::pair<Times, double> found(calendar_times(files), 1e9);
    for (const bool must_be_epoch : {true, false}) {
        for (std::size_t place = 0; found.first.empty() && place < names[0].size(); ++place)
            found = times_at(names, place, must_be_epoch);
    }
    const auto& [times, unit_ns] = found;
    std::vector<std::int64_t> stamps;
    for (const WrittenTime time : times) {
        if (!(time * unit_ns < 4e18L)) return {};
        stamps.push_back(std::llround(time * unit_ns));
    }
    return stamps;
}

std::vector<int> numbers_in_names(const std::vector<fs::path>& files) {
    std::vector<NameRuns> names(files.size());
    std::ranges::transform(files, names.begin(), digit_runs);
    for (std::size_t place = 0; !names.empty() && place < names[0].size(); ++place) {
        const Times numbers = numbers_at(names, place);
        const bool is_decimal = names[0][place].joint == '.' ||
                                (place + 1 < names[0].size() && names[0][place + 1].joint == '.');
        if (numbers.empty() || is_decimal || numbers.back() >= 1e9 ||
            std::ranges::adjacent_find(numbers, std::greater_equal()) != numbers.end())
            continue;
        return {numbers.begin(), numbers.end()};
    }
    return {};
}

}  // namespace loopscope
