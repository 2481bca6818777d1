#pragma once

#include "core/methods/method.h"

namespace loopscope::bv_sift {

MethodInfo info();

}  // namespace loopscope::bv_sift
