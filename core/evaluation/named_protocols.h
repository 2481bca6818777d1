#pragma once

#include "core/base/parameter.h"

namespace loopscope {

inline const Parameter<std::string> kProtocolName{{
    .name = "protocol.name",
    .label = "Protocol",
    .stage = Stage::judge,
    .default_value = "default",
    .choices = {"default", "fresco", "ring-10", "ring-20", "ring-50", "ring-100", "bvmatch",
                "disco-nclt", "disco-mulran", "disco-oxford", "stereo-kitti", "stereo-robotcar",
                "sc-lio-sam", "sc-a-loam", "indoor"},
    .help =
        "A paper's or a system's rule for judging loops, which sets the other protocol parameters; "
        "figures under different rules cannot be compared.",
}};

/// The protocol parameters that a named protocol sets.
PresetChoices protocol_choices(const std::string& name);

inline bool is_protocol_parameter(std::string_view name) {
    return name.starts_with("protocol.");
}

}  // namespace loopscope
