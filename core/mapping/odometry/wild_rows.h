#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// Replaces each pose that lies far from both of its neighbours, which are near to each other, by
/// their mean. Returns the numbers of those poses.
std::vector<int> repair_wild_rows(std::vector<Pose>& poses);

}  // namespace loopscope
