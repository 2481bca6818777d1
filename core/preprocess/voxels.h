#pragma once

#include <cstdint>
#include <span>

#include "core/geometry/cloud.h"

namespace loopscope {

/// For each point, its cell of an upright grid. Cells are numbered in the order in which they are
/// first met.
std::vector<std::uint32_t> number_cells(std::span<const Point> points, double width_m,
                                        double height_m);

/// The mean of the points in each occupied cube, in the order in which the cubes are first met.
Cloud voxel_filter(std::span<const Point> points, double voxel_m);

}  // namespace loopscope
