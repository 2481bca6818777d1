#pragma once

#include "core/io/drives/drive.h"
#include "core/study/loop_check.h"

namespace loopscope {

/// The odometry corrected by the loops that Consensus finds and the consistency check confirms. It
/// stands in for ground truth, and is the same whichever method is being judged.
struct EstimatedReference {
    Drive drive;  // This is the study's drive, with the estimate as its poses.
    std::vector<LoopCandidate> loops;
    std::optional<Drift> drift;

    /// Why too little is confirmed to judge a method by; empty if enough is.
    std::string shortfall;
};

/// What finds the loops: the default method, with only those of the user's choices that describe
/// the sensor and the size of the place.
UserConfig estimating_config(const ResolvedConfig& judged);

/// Adds the pairs that the user labelled true and that are no candidates yet, each with the
/// method's pose.
void add_labelled_pairs(const StageContext& context, const LoopLabels& labels, int scans,
                        std::vector<LoopCandidate>& candidates);

EstimatedReference estimate_reference(const Drive& drive, const CheckedLoops& checked,
                                      const ParameterValues& settings, Job& job);

}  // namespace loopscope
