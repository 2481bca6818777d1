#include "core/base/calendar.h"

// GCC 12 takes the parser's seconds for uninitialised, though they are read only once they are set.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <date/date.h>
#pragma GCC diagnostic pop

#include <regex>
#include <sstream>

namespace loopscope {

std::optional<long double> parse_calendar_time(std::string_view text) {
    constexpr std::size_t kShortest = 14;  // This is YYYYMMDDhhmmss.
    constexpr std::size_t kLongest = 48;
    if (text.size() < kShortest || text.size() > kLongest) return std::nullopt;
    // File names use any separator or none, so the text is first rewritten as ISO 8601.
    static const std::regex kFields(
        R"((19[7-9]\d|20[0-8]\d)[-/:._, T]*(\d\d)[-/:._, T]*(\d\d)[-/:._, T]*(\d\d)[-/:._, T]*(\d\d))"
        R"([-/:._, T]*(\d\d)(?:[-/:._, T](\d{0,9})\d*)??(?:Z|([-+]\d\d:\d\d))?)",
        std::regex::icase);
    std::match_results<std::string_view::const_iterator> fields;
    if (!std::regex_match(text.begin(), text.end(), fields, kFields)) return std::nullopt;
    std::istringstream iso(fields.format("$1-$2-$3T$4:$5:$6.") +
                           (fields.length(7) > 0 ? fields.str(7) : "0") +
                           (fields[8].matched ? fields.str(8) : "+00:00"));
    iso.imbue(std::locale::classic());
    date::sys_time<std::chrono::nanoseconds> time;
    if (!date::from_stream(iso, "%FT%T%Ez", time)) return std::nullopt;
    return std::chrono::duration<long double>(time.time_since_epoch()).count();
}

}  // namespace loopscope
