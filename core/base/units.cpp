#include "core/base/units.h"

#include <fmt/format.h>

namespace loopscope {

std::string unit_suffix(std::string_view number, std::string_view unit) {
    if (unit.empty() || unit == "°") return std::string(unit);
    const bool is_plural_word = unit.size() > 3 && unit.ends_with('s');  // and not ms or m/s
    if (is_plural_word && number == "1") unit.remove_suffix(1);
    return fmt::format(" {}", unit);
}

std::string with_unit(std::string_view number, std::string_view unit) {
    return std::string(number) + unit_suffix(number, unit);
}

}  // namespace loopscope
