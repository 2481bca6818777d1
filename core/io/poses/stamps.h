#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

namespace loopscope {

/// A time as written. Its 64-bit mantissa holds every nanosecond of an epoch stamp.
using WrittenTime = long double;

std::optional<WrittenTime> parse_time(std::string_view text);

/// Nanoseconds in s, ms, us or ns; 0 for any other word.
double nanoseconds_in(std::string_view unit);

/// The unit that makes the times epoch stamps, or else the one that makes their steps nearest to
/// 0.1 s. In nanoseconds.
double guess_time_unit(const std::vector<WrittenTime>& times);

/// Throws InputError if a time is over 126 years from zero.
std::vector<std::int64_t> to_stamps_ns(const std::vector<WrittenTime>& times, double unit_ns,
                                       const std::filesystem::path& file);

/// Reads a times.txt: one stamp a line.
std::vector<std::int64_t> read_stamps(const std::filesystem::path& file);

/// The epoch stamps that end the files' names; empty unless all have one.
std::vector<std::int64_t> stamps_in_names(const std::vector<std::filesystem::path>& files);

}  // namespace loopscope
