#pragma once

#include <cstdint>
#include <vector>

#include "core/base/parameter.h"
#include "core/geometry/cloud.h"

namespace loopscope {

/// 1 for each ground point, by Himmelsbach, Hundelshausen and Wünsche's line fits (IV 2010).
std::vector<std::uint8_t> line_fit_ground(const Cloud& cloud, const ParameterValues& settings);

}  // namespace loopscope
