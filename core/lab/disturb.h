#pragma once

#include "core/base/parameter.h"
#include "core/geometry/cloud.h"

namespace loopscope::lab {

/// The points that a sensor with so many beams, spread over the same elevations, would have.
Cloud with_beams(const Cloud& cloud, int beams);

/// Applies the lab's field of view, range, blocked sector, dropout and noise. The same points are
/// lost each time. The way ahead lies at the azimuth `ahead_deg`.
Cloud degraded(const Cloud& cloud, const ParameterValues& values, double ahead_deg = 0);

}  // namespace loopscope::lab
