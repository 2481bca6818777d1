#pragma once

#include "core/evaluation/loop.h"
#include "core/methods/method.h"
#include "core/registration/icp_3d.h"

namespace loopscope {

struct InspectedScan {
    int number = 0;
    std::shared_ptr<const PreparedScan> scan;
    Trace trace;

    /// An imitated scan's points in the level frame, with the number of frames back that each
    /// came from as its intensity.
    Cloud sources;

    /// An imitated scan's picture comes before it.
    const TraceImage& first_method_image() const {
        return trace.images.at(sources.empty() ? 0 : 1);
    }
};

/// All that the method did with one pair of scans. Poses are T_match_query, between sensor frames.
struct PairInspection {
    InspectedScan query;
    InspectedScan match;
    Trace trace;  // of comparing and of the pose
    Comparison comparison;
    bool has_parts = false;  // its distance is fused from two
    std::optional<PoseEstimate> estimate;
    std::optional<Pose> reference;
    bool is_reference_estimated = false;
    std::optional<IcpResult> refined;  // filled in only on request, since it is slow
};

/// Describes, compares and aligns two scans, with traces. It knows no reference pose.
PairInspection inspect_pair(const Method& method, InspectedScan query, InspectedScan match);

class ScanSource;

/// If the scan is an imitated one, adds where its points came from.
void show_imitation(ScanSource& source, const ParameterValues& settings, InspectedScan& scan);

}  // namespace loopscope
