#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// The rigid motion that lays the positions of `poses` best onto those of `reference`.
Pose best_alignment(const std::vector<Pose>& poses, const std::vector<Pose>& reference);

/// The ATE: the root mean square of the position errors after that alignment.
double trajectory_error_m(const std::vector<Pose>& poses, const std::vector<Pose>& reference);

/// The poses after that alignment; unchanged if there is no reference.
std::vector<Pose> aligned_to(std::vector<Pose> poses, const std::vector<Pose>& reference);

}  // namespace loopscope
