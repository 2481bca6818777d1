#pragma once

#include "core/methods/method.h"

namespace loopscope::lidar_orb {

MethodInfo info();

}  // namespace loopscope::lidar_orb
