#pragma once

#include <optional>
#include <string_view>

namespace loopscope {

/// The seconds since 1970 of a text such as 2013-05-28 08:46:02.904, with any separators. The time
/// is UTC unless it ends with an offset such as +02:00.
std::optional<long double> parse_calendar_time(std::string_view text);

}  // namespace loopscope
