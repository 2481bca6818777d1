#pragma once

#include "core/evaluation/loop.h"
#include "core/methods/method.h"
#include "core/registration/icp_3d.h"

namespace loopscope {

struct InspectedScan {
    int number = 0;
    std::shared_ptr<const PreparedScan> scan;
    Trace trace;
};

/// All that the method did with one pair of scans. Poses are T_match_query, between sensor frames.
struct PairInspection {
    InspectedScan query;
    InspectedScan match;
    Trace trace;  // of comparing and of the pose
    Comparison comparison;
    std::optional<PoseEstimate> estimate;
    std::optional<Pose> reference;
    std::optional<IcpResult> refined;  // filled in only on request, since it is slow
};

/// Describes, compares and aligns two scans, with traces. It knows no reference pose.
PairInspection inspect_pair(const Method& method, InspectedScan query, InspectedScan match);

}  // namespace loopscope
