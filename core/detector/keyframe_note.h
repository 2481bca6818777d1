#pragma once

#include <cstdint>
#include <optional>

namespace loopscope {

/// What the Detector's caller has said of a keyframe, beside its points and its pose.
struct KeyframeNote {
    std::optional<std::int64_t> stamp_ns;
    bool starts_session = false;  // Its odometry has nothing to do with the keyframe before.

    bool operator==(const KeyframeNote&) const = default;
};

}  // namespace loopscope
