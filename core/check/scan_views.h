#pragma once

#include "core/geometry/cloud.h"
#include "core/methods/trace.h"

namespace loopscope {

// Pictures of a scan as it was read, whatever its size or frame.

/// The greatest height in each cell.
TraceImage view_from_above(const Cloud& cloud);

/// The points seen along y, so that the ground shows as a line.
TraceImage view_from_side(const Cloud& cloud);

}  // namespace loopscope
