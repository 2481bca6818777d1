#pragma once

#include <span>

#include "core/methods/trace.h"

namespace loopscope {

/// The points from above, each cell at the height of its highest, for a method that has no such
/// image of its own.
TraceImage picture_from_above(std::span<const Point> points, float range_m, float sensor_height_m);

/// An imitated scan from above. Each point's intensity is the number of frames back that it came
/// from.
TraceImage picture_of_sources(std::span<const Point> points, float sphere_m, float margin);

}  // namespace loopscope
