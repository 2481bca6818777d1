#pragma once

#include <optional>

#include "core/pipeline/loop_registration.h"

namespace loopscope {

/// A loop closure to be checked. Its scans are numbered as the back end's poses are.
struct LoopCandidate {
    int query = 0;
    int match = 0;
    /// The method's own pose, which serves until the pair is registered.
    std::optional<PoseEstimate> estimate;
    std::optional<Registration> registration;
    /// The loop is known to be true, so it is confirmed without a test.
    bool is_anchor = false;

    bool registers() const { return registration && registration->fits(); }
    bool is_distinct() const { return registration && registration->is_distinct(); }

    /// A registration that found no fit says nothing, so the method's pose stands in for it.
    Pose T_match_query() const {
        return registers() ? registration->T_match_query
               : estimate  ? estimate->T_match_query
                           : Pose::Identity();
    }
};

}  // namespace loopscope
