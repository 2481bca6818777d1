#pragma once

#include "core/methods/method.h"

namespace loopscope::m2dp {

/// He, Wang and Zhang's M2DP (IROS 2016), and Mo and Sattar's version with an intensity signature.
MethodInfo info();

}  // namespace loopscope::m2dp
