#pragma once

#include <map>

#include "core/io/scans/point_records.h"

namespace loopscope {

// For PCD files whose points are more than places. Both throw InputError.

/// Reads only the header.
PointLayout read_pcd_layout(const std::filesystem::path& file);

/// Those of the named fields that the file has, at full precision. It must have x, y and z.
std::map<std::string, std::vector<double>> read_pcd_fields(const std::filesystem::path& file,
                                                           const std::vector<std::string>& names);

}  // namespace loopscope
