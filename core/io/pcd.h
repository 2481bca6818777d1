#pragma once

#include <filesystem>

#include "core/geometry/cloud.h"

namespace loopscope {

/// Reads x, y, z and any intensity from an ascii, binary or binary_compressed PCD file.
Cloud read_pcd(const std::filesystem::path& file);

}  // namespace loopscope
