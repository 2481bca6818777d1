#pragma once

#include "core/base/parameter.h"
#include "core/geometry/cloud.h"

namespace loopscope::lab {

/// The points that a sensor with so many beams, spread over the same elevations, would have.
Cloud with_beams(const Cloud& cloud, int beams);

/// Applies the lab's field of view, blocked sector, dropout and noise. The same points are lost
/// each time.
Cloud degraded(const Cloud& cloud, const ParameterValues& values);

}  // namespace loopscope::lab
