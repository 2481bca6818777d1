#pragma once

#include "core/study/study.h"

namespace loopscope {

/// What is known of a run beyond its rankings. Any of these may be null.
struct JudgingInput {
    const PoseEstimates* poses = nullptr;
    std::shared_ptr<const EstimatedReference> estimate;
    std::shared_ptr<const JointOdometry> odometry;
    std::shared_ptr<const ClosedLoops> checked;
};

/// The judge stage, which puts a run's result together.
Result judge(const Study& study, const ResolvedConfig& config, const Shortlists& shortlists,
             const Rankings& rankings, const JudgingInput& input);

}  // namespace loopscope
