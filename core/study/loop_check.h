#pragma once

#include "core/config/user_config.h"
#include "core/mapping/consistency/consistency_check.h"
#include "core/study/joint_odometry.h"
#include "core/study/stages.h"

namespace loopscope {

// Candidates are numbered as the joint odometry is. Labels keep each drive's own numbers.

/// A run's best matches, and what the consistency check made of them.
struct CheckedLoops {
    std::vector<LoopCandidate> candidates;
    ConsistencyCheck check;  // Its verdicts are in the order of the candidates.

    /// The confirmed candidates. Those that can support other loops are marked as trusted.
    std::vector<LoopCandidate> confirmed() const;
};

/// One unregistered candidate for each query that has a match, in the order of the queries.
std::vector<LoopCandidate> list_candidates(const Shortlists& shortlists, const Rankings& rankings,
                                           const PoseEstimates& poses,
                                           const JointOdometry& odometry);

/// Registers the candidates that could be confirmed. Those that a neighbour supports go first, and
/// then those that the confirmed ones leave room for. `anchors` are loops that are known to be
/// true. The outcome is cached on disk.
std::vector<LoopCandidate> register_candidates(const StageContext& context,
                                               const JointOdometry& odometry,
                                               std::vector<LoopCandidate> candidates,
                                               std::span<const LoopCandidate> anchors);

/// Gives each candidate its verdict. A label overrules the check, and a pair that is labelled true
/// is registered if it has not been.
CheckedLoops check_candidates(const StageContext& context, const JointOdometry& odometry,
                              std::vector<LoopCandidate> candidates,
                              std::span<const LoopCandidate> anchors, const LoopLabels& labels);

/// Registers a few pairs, spread over the places where the two drives' reference poses meet. A pair
/// is trusted if its scans fit as those poses say.
std::vector<LoopCandidate> sample_meetings(const StageContext& context, const Drive& drive,
                                           const Drive& map);

}  // namespace loopscope
