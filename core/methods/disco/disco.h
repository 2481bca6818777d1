#pragma once

#include "core/methods/method.h"

namespace loopscope::disco {

/// Xu, Yin, Chen, Li, Wang and Xiong's DiSCO (RA-L 2021).
MethodInfo info();

}  // namespace loopscope::disco
