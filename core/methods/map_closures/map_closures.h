#pragma once

#include "core/methods/method.h"

namespace loopscope::map_closures {

MethodInfo info();

}  // namespace loopscope::map_closures
