#pragma once

#include "core/io/layouts/bag_content.h"

namespace loopscope {

/// Chooses the reference and the odometry among the bag's poses, fixes and tf, for a recording that
/// has its scans.
void choose_bag_poses(BagContent content, const std::string& cloud_frame, const Opening& opening,
                      Recording& recording);

}  // namespace loopscope
