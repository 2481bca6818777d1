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

/// What wrote the drive in this folder, the one that holds its scan folder; null if that is not on
/// record.
std::unique_ptr<Simulator> simulator_of(const std::filesystem::path& drive_folder);

}  // namespace loopscope
