#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

namespace loopscope {

/// A time as written. Its 64-bit mantissa holds every nanosecond of an epoch stamp.
using WrittenTime = long double;

/// A number, or a calendar time as seconds.
std::optional<WrittenTime> parse_time(std::string_view text);

/// Nanoseconds in s, ms, us or ns; 0 for any other word.
double nanoseconds_in(std::string_view unit);

/// The unit that makes the times epoch stamps, or else the one that makes their steps nearest to
/// 0.1 s. In nanoseconds.
double guess_time_unit(const std::vector<WrittenTime>& times);

/// Throws InputError if a time is over 126 years from zero.
std::vector<std::int64_t> to_stamps_ns(const std::vector<WrittenTime>& times, double unit_ns,
                                       const std::filesystem::path& file);

/// The unit that makes the time an epoch stamp, in nanoseconds; 0 if none does.
double epoch_unit(WrittenTime time);

/// Reads a times.txt. Each line has one time, or seconds and nanoseconds, or a number and a time.
std::vector<std::int64_t> read_stamps(const std::filesystem::path& file);

}  // namespace loopscope
