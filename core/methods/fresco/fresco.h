#pragma once

#include "core/methods/method.h"

namespace loopscope::fresco {

/// Fan, Du and Shen, "FreSCo: Frequency-Domain Scan Context for LiDAR-based PairSide Recognition
/// with Translation and Rotation Invariance".
MethodInfo info();

}  // namespace loopscope::fresco
