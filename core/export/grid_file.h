#pragma once

#include "core/base/job.h"
#include "core/study/study.h"

namespace loopscope {

/// Throws UsageError unless the name ends in .yaml or .yml, and the scans are a 2-D LiDAR's.
void require_grid_export(const std::filesystem::path& file, const Study& study);

/// Writes the occupancy grid of the scans under a joint trajectory, as ROS's map server loads it:
/// this YAML file, and a PGM image of the same name beside it. Returns what was written, in words.
std::string write_occupancy_grid(const std::filesystem::path& file, const Study& study,
                                 const std::vector<Pose>& poses, Job& job);

}  // namespace loopscope
