#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// The deviation in x and in y of the noise that changes from one position to the next.
double jitter_m(const std::vector<Pose>& poses);

/// Averages each position with as many neighbours as noise of that deviation allows. So a stop
/// comes to rest, and a corner stays.
std::vector<Pose> steadied(std::vector<Pose> poses, double deviation_m);

}  // namespace loopscope
