#pragma once

#include "core/methods/method.h"

namespace loopscope::scan_context {

/// Kim and Kim's Scan Context (IROS 2018), compared at every column shift.
MethodInfo info();

}  // namespace loopscope::scan_context
