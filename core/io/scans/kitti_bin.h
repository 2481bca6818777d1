#pragma once

#include <string_view>

#include "core/io/scans/point_records.h"

namespace loopscope {

/// Records of float32 x, y, z, intensity.
Cloud read_kitti_bin(const ScanFile& file);

/// The cloud's memory, which is also the content of its .bin file.
std::string_view as_kitti_bin(const Cloud& cloud);

}  // namespace loopscope
