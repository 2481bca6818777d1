#pragma once

#include <string>
#include <string_view>

namespace loopscope {

/// What follows a number to give its unit: " m", "°", " cells", " cell" after 1, or nothing.
std::string unit_suffix(std::string_view number, std::string_view unit);

/// "0.4 m", "90°", "1 cell".
std::string with_unit(std::string_view number, std::string_view unit);

}  // namespace loopscope
