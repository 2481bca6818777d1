#pragma once

#include "core/methods/method.h"

namespace loopscope::scan_context_pp {

/// Kim, Choi and Kim's Scan Context++ (T-RO 2022): the augmented Polar and Cart Contexts.
MethodInfo info();

}  // namespace loopscope::scan_context_pp
