#pragma once

#include <span>
#include <vector>

#include "core/geometry/point.h"

namespace loopscope {

/// Where each point lies as seen from above.
struct PolarPoints {
    std::vector<float> range_m;
    std::vector<float> turn;  // azimuth from +x towards +y in whole turns, 0 ≤ turn < 1
};

/// The azimuth is within 0.001° of atan2's.
PolarPoints to_polar(std::span<const Point> points);

}  // namespace loopscope
