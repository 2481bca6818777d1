#pragma once

#include <filesystem>
#include <string_view>

#include "core/geometry/cloud.h"

namespace loopscope {

/// Records of float32 x, y, z, intensity. In a `.pcd.bin` (nuScenes) a fifth value follows. Float64
/// x, y, z is recognised by its content.
Cloud read_kitti_bin(const std::filesystem::path& file);

/// The cloud's memory, which is also the content of its .bin file.
std::string_view as_kitti_bin(const Cloud& cloud);

}  // namespace loopscope
