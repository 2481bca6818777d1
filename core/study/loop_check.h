#pragma once

#include "core/config/user_config.h"
#include "core/mapping/consistency/consistency_check.h"
#include "core/study/stages.h"

namespace loopscope {

/// A run's best matches, and what the consistency check made of them.
struct CheckedLoops {
    std::vector<LoopCandidate> candidates;
    ConsistencyCheck check;  // Its verdicts are in the order of the candidates.

    /// The confirmed candidates. Those that can support other loops are marked as trusted.
    std::vector<LoopCandidate> confirmed() const;
};

/// One unregistered candidate for each query that has a match, in the order of the queries.
std::vector<LoopCandidate> list_candidates(const Shortlists& shortlists, const Rankings& rankings,
                                           const PoseEstimates& poses);

/// Registers the candidates that could be confirmed. Those that a neighbour supports go first, and
/// then those that the confirmed ones leave room for. `anchors` are loops that are known to be
/// true. The outcome is cached on disk.
std::vector<LoopCandidate> register_candidates(const StageContext& context,
                                               std::span<const Pose> trajectory,
                                               std::vector<LoopCandidate> candidates,
                                               std::span<const LoopCandidate> anchors);

/// Gives each candidate its verdict. A label overrules the check, and a pair that is labelled true
/// is registered if it has not been.
CheckedLoops check_candidates(const StageContext& context, std::span<const Pose> trajectory,
                              std::vector<LoopCandidate> candidates,
                              std::span<const LoopCandidate> anchors, const LoopLabels& labels);

}  // namespace loopscope
