#pragma once

#include "core/base/parameter.h"
#include "core/geometry/pose.h"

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

/// The factor by which the default protocol's lengths suit a drive along this path. It is 1 unless
/// the drive is too short to have a revisit, or so confined that most matches would be true.
double protocol_scale_for(const std::vector<Pose>& path, bool against_map);

/// The default protocol's lengths times this factor; none if it is 1.
PresetChoices scaled_protocol_choices(double scale);

inline bool is_protocol_parameter(std::string_view name) {
    return name.starts_with("protocol.");
}

/// The same for a 2-D LiDAR whose structure reaches this far. Its keyframes also follow turns.
PresetChoices flat_protocol_choices(double scale, double reach_m);

}  // namespace loopscope
