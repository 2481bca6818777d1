#pragma once

#include "core/methods/method.h"

namespace loopscope::lidar_iris {

/// Wang and others' LiDAR Iris (IROS 2020), with the shortlist that FreSCo's authors gave it.
MethodInfo info();

}  // namespace loopscope::lidar_iris
