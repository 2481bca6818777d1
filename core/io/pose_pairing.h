#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/io/layout.h"
#include "core/io/trajectory_file.h"

namespace loopscope {

/// From times.txt, or from file names that are epoch stamps; empty if neither gives one a scan.
std::vector<std::int64_t> scan_stamps(const DriveFiles& files);

/// The pose of each scan file, where it has one. Equal numbers of scans and poses pair in order.
/// Otherwise they pair by time or by the number in the file's name, with a warning; where neither
/// is possible, InputError names `pose_file`.
std::vector<std::optional<Pose>> pair_poses(const DriveFiles& files, const Trajectory& trajectory,
                                            const std::filesystem::path& pose_file,
                                            std::vector<std::string>& warnings);

}  // namespace loopscope
