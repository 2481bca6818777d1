#pragma once

#include <cstdint>
#include <span>

#include "core/base/parameter.h"
#include "core/geometry/cloud.h"

namespace loopscope {

/// 1 for each point that the polar or the Cartesian filter of Mo and Sattar leaves out.
std::vector<std::uint8_t> thinned_out(std::span<const Point> points,
                                      const ParameterValues& settings);

}  // namespace loopscope
