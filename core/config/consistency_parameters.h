#pragma once

#include "core/base/parameter.h"

namespace loopscope {

inline const Parameter<bool> kConsistency{{
    .name = "consistency.enabled",
    .label = "Check consistency",
    .stage = Stage::judge,
    .default_value = true,
    .is_keyed_by_default = false,
    .help = "Checks each best match against the odometry and the other loops, so that only "
            "confirmed loops are exported. It changes none of the method's figures.",
}};

inline const Parameter<bool> kOnlineConsistency{{
    .name = "consistency.online",
    .label = "Check in the Detector",
    .stage = Stage::accept,
    .default_value = false,
    .help = "The Detector reports only the loops that it can confirm. Exported parameter files "
            "turn this on unless you set it.",
}};

}  // namespace loopscope
