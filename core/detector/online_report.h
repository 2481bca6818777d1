#pragma once

#include "core/config/resolved_config.h"
#include "core/detector/keyframe_note.h"
#include "core/detector/online_check.h"
#include "core/geometry/graph_edge.h"

namespace loopscope {

/// A keyframe's best match, with what became of it.
struct CandidateReport {
    enum class Verdict { accepted, confirmed, ambiguous, rejected, over_threshold, gated };

    /// `loop` has its verdict if it was checked.
    CandidateReport(Loop found, const ResolvedConfig& config, ScanKind kind);

    Loop loop;
    Verdict verdict = Verdict::accepted;
    std::string reason;
    std::optional<GraphEdge> edge;  // This has the pose and its deviations, if there is a pose.
    std::optional<std::int64_t> query_stamp_ns;
    std::optional<std::int64_t> match_stamp_ns;
};

/// The keyframes with their confirmed loops, ready to be optimised.
struct OnlineGraph {
    OnlineGraph(std::vector<int> keyframe_scans, std::vector<KeyframeNote> keyframe_notes,
                const OnlineCheck& check);

    std::vector<int> scans;
    std::vector<KeyframeNote> notes;
    CheckRecord odometry;
    std::vector<GraphEdge> loops;
    std::optional<Drift> drift;
    std::vector<bool> is_linked;  // Those loops lead from the keyframe's session to the first.
};

}  // namespace loopscope
