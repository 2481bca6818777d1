#pragma once

#include "core/base/parameter.h"
#include "core/geometry/pose.h"

namespace loopscope {

/// Two submaps overlap even where their keyframes are far apart, and those of a reverse revisit
/// overlap most when they are. This makes a method choose the keyframe that is near.
struct OffsetLimit {
    std::string method;

    Parameter<bool> is_on{{
        .name = method + ".prefer_near",
        .label = "Prefer near keyframes",
        .stage = Stage::compare,
        .default_value = false,
        .help = "The distance grows a little with the offset that the pose finds, and by 1 beyond "
                "the max offset.",
    }};

    Parameter<double> most{{
        .name = method + ".max_offset_m",
        .label = "Max offset",
        .unit = "m",
        .stage = Stage::compare,
        .default_value = 10.0,
        .min = 0.5,
        .max = 200,
        .only_if = {&is_on, true},
        .help =
            "A match further away than this is no loop closure; it follows the protocol's radius.",
    }};

    /// What is added to the distance of a pair with this pose.
    double penalty(const Pose2& T_match_query, const ParameterValues& settings) const {
        constexpr double kWithinWeight = 0.05;
        if (!settings[is_on]) return 0;
        const double share = std::hypot(T_match_query.x, T_match_query.y) / settings[most];
        return share > 1 ? 1 : kWithinWeight * share;
    }
};

}  // namespace loopscope
