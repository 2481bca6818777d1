#pragma once

#include "core/methods/method.h"

namespace loopscope::bvmatch {

/// Luo et al., "BVMatch: Lidar-based PairSide Recognition Using Bird's-eye View Images".
MethodInfo info();

}  // namespace loopscope::bvmatch
