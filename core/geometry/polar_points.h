#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "core/geometry/point.h"

namespace loopscope {

/// Where each point lies in a plane.
struct PolarPoints {
    std::vector<float> range_m;
    std::vector<float> turn;  // azimuth from +x towards +y in whole turns, 0 ≤ turn < 1
};

/// The rows are a plane's x and y axes.
using PlaneAxes = Eigen::Matrix<float, 2, 3>;

/// The default plane is the view from above. The azimuth is within 0.001° of atan2's.
PolarPoints to_polar(std::span<const Point> points, const PlaneAxes& plane = PlaneAxes::Identity());

}  // namespace loopscope
