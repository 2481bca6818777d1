#pragma once

#include "core/methods/method.h"

namespace loopscope::scan_context_stereo {

/// Mo and Sattar's Scan Context for imitated scans (IROS 2020).
MethodInfo info();

}  // namespace loopscope::scan_context_stereo
