#pragma once

#include "core/io/poses/trajectory_file.h"

namespace loopscope {

/// Reads a text table in any form of docs/formats.md. Where no header names the columns, the other
/// readings that give valid poses become its alternatives. Throws InputError.
Trajectory read_pose_table(const std::filesystem::path& file);

}  // namespace loopscope
