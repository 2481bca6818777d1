#pragma once

#include "core/methods/method.h"

namespace loopscope::consensus {

/// Loopscope's own method: cheap descriptors propose places, and each is aligned before it is
/// scored.
MethodInfo info();

}  // namespace loopscope::consensus
