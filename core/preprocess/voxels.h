#pragma once

#include <span>

#include "core/geometry/cloud.h"

namespace loopscope {

/// The mean of the points in each occupied cube, in the order in which the cubes are first met.
Cloud voxel_filter(std::span<const Point> points, double voxel_m);

}  // namespace loopscope
