#pragma once

#include "core/methods/method.h"

namespace loopscope::delight {

/// Cop, Borges and Dubé's DELIGHT (ICRA 2018), as Mo and Sattar adapt it to grey levels.
MethodInfo info();

}  // namespace loopscope::delight
