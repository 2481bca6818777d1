#pragma once

#include "core/io/bags/bag.h"
#include "core/io/layouts/layout.h"

namespace loopscope {

/// Chooses the pose and odometry topics, and reads them and the clouds' own stamps into the
/// recording. It passes once through the bag, unless there is nothing to pair.
void read_bag_poses(const Bag& bag, const Topic& clouds, const Opening& opening,
                    Recording& recording);

}  // namespace loopscope
