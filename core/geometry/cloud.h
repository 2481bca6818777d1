#pragma once

#include <vector>

#include "core/geometry/point.h"
#include "core/geometry/pose.h"

namespace loopscope {

using Cloud = std::vector<Point>;
using Cloud2 = std::vector<Eigen::Vector2f>;

Cloud transformed(Cloud cloud, const Pose& T_new_old);
Cloud2 transformed(Cloud2 cloud, const Pose2& T_new_old);

/// False if every point has the same intensity, as when the file stores none.
bool has_intensity(const Cloud& cloud);

}  // namespace loopscope
