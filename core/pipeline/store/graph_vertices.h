#pragma once

#include <map>

#include "core/io/drives/drive.h"

namespace loopscope {

/// The scan that each vertex of a g2o graph stands for. Vertices whose scans are lost have none.
/// Throws InputError if nothing tells which scan is which.
std::map<int, int> scans_of_vertices(const Drive& drive, const std::filesystem::path& graph);

}  // namespace loopscope
