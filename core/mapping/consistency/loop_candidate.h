#pragma once

#include "core/pipeline/loop_registration.h"

namespace loopscope {

/// A loop closure to be checked. Its scans are numbered as the odometry's poses are.
struct LoopCandidate {
    int query = 0;
    int match = 0;

    /// The method's own pose, which serves until the pair is registered.
    std::optional<PoseEstimate> estimate;
    std::optional<LoopRegistration> registration;

    /// The user vouches for the loop, or an earlier check has confirmed it.
    bool is_trusted = false;

    /// The scans fit together, though perhaps in more ways than one.
    bool registers() const { return registration && registration->overlap >= kMinOverlap; }

    /// The scans fit together, and clearly better than at any other position nearby.
    bool is_distinct() const { return registers() && registration->rival.share <= kMaxRivalShare; }

    static constexpr double kMinOverlap = 0.25;
    static constexpr double kMaxRivalShare = 0.75;
};

}  // namespace loopscope
