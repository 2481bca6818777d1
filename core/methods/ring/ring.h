#pragma once

#include "core/methods/method.h"

namespace loopscope::ring {

/// Lu et al., "One RING to Rule Them All: Radon Sinogram for PairSide Recognition, Orientation and
/// Translation Estimation".
MethodInfo info();

}  // namespace loopscope::ring
