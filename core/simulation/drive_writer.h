#pragma once

#include "core/base/job.h"
#include "core/simulation/simulator.h"

namespace loopscope {

/// Writes a LiDAR's drive as sequence 00 of a KITTI odometry set, with odometry.txt beside its
/// scans, and a stereo camera's as SO-DSO's output, with gt.txt. The folder must be new or empty,
/// and appears only when complete.
void write_drive(const Simulator& simulator, const std::filesystem::path& folder, Job& job);

/// Whether the folder holds what write_drive wrote.
bool is_written_drive(const std::filesystem::path& folder);

}  // namespace loopscope
