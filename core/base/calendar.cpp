#include "core/base/calendar.h"

#include <chrono>
#include <string>

namespace loopscope {
namespace {

constexpr std::size_t kCalendarDigits = 14;  // YYYYMMDDhhmmss

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

int whole_number(std::string_view digits) {
    int number = 0;
    for (const char digit : digits) number = 10 * number + (digit - '0');
    return number;
}

/// Takes a time zone off the end of the text, and gives its seconds east of UTC.
int take_zone(std::string_view& text) {
    if (text.ends_with('Z') || text.ends_with('z')) text.remove_suffix(1);
    if (text.size() < 6) return 0;
    const std::string_view zone = text.substr(text.size() - 6);
    if ((zone[0] != '+' && zone[0] != '-') || zone[3] != ':' || !is_digit(zone[1]) ||
        !is_digit(zone[2]) || !is_digit(zone[4]) || !is_digit(zone[5]))
        return 0;
    text.remove_suffix(zone.size());
    return (zone[0] == '-' ? -60 : 60) *
           (60 * whole_number(zone.substr(1, 2)) + whole_number(zone.substr(4)));
}

}  // namespace

std::optional<long double> parse_calendar_time(std::string_view text) {
    constexpr std::string_view kSeparators = "-/:._, Tt";
    const int zone_s = take_zone(text);
    std::string digits;
    while (!text.empty() && digits.size() < kCalendarDigits) {
        const bool may_separate = digits.size() >= 4 && digits.size() % 2 == 0;
        if (is_digit(text[0])) {
            digits += text[0];
        } else if (!may_separate || kSeparators.find(text[0]) == std::string_view::npos) {
            return std::nullopt;
        }
        text.remove_prefix(1);
    }
    if (digits.size() < kCalendarDigits ||
        (!text.empty() && kSeparators.find(text[0]) == std::string_view::npos))
        return std::nullopt;
    long double fraction_s = 0;
    for (; text.size() > 1; text.remove_suffix(1)) {
        if (!is_digit(text.back())) return std::nullopt;
        fraction_s = (fraction_s + (text.back() - '0')) / 10;
    }

    const auto field = [&](std::size_t at, std::size_t size = 2) {
        return whole_number(std::string_view(digits).substr(at, size));
    };
    const int year = field(0, 4);
    const auto date = std::chrono::year(year) / field(4) / field(6);
    if (year < 1970 || year >= 2090 || !date.ok() || field(8) > 23 || field(10) > 59 ||
        field(12) > 60)
        return std::nullopt;
    const std::chrono::seconds midnight = std::chrono::sys_days(date).time_since_epoch();
    const int since_midnight_s = 3600 * field(8) + 60 * field(10) + field(12) - zone_s;
    return static_cast<long double>(midnight.count() + since_midnight_s) + fraction_s;
}

}  // namespace loopscope
