#pragma once

#include "core/methods/method.h"

namespace loopscope::triangles {

MethodInfo std_info();
MethodInfo btc_info();

}  // namespace loopscope::triangles
