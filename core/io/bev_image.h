#pragma once

#include <filesystem>

#include "core/geometry/cloud.h"

namespace loopscope {

/// Turns a bird's-eye density image (sensor in the middle, forward up) into points: a pixel of
/// value v > 0 becomes a column of max(1, round(v / 25.5)) points, one pixel apart from z = 0.
Cloud read_bev_image(const std::filesystem::path& file, double pixel_m);

}  // namespace loopscope
