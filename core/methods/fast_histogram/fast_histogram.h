#pragma once

#include "core/methods/method.h"

namespace loopscope::fast_histogram {

/// Röhling, Mack and Schulz's histogram method (IROS 2015).
MethodInfo info();

}  // namespace loopscope::fast_histogram
