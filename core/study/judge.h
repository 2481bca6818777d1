#pragma once

#include "core/study/estimated_reference.h"
#include "core/study/result.h"
#include "core/study/stages.h"

namespace loopscope {

/// What is known of a run beyond its rankings. Any of these may be null.
struct JudgingInput {
    const PoseEstimates* poses = nullptr;
    const CheckedLoops* checked = nullptr;
    std::shared_ptr<const EstimatedReference> estimate;
};

/// The only stage that reads reference poses, other than to pick keyframes. `map` is null within
/// one drive.
Result judge(const ResolvedConfig& config, const Drive& drive, const Drive* map,
             const Shortlists& shortlists, const Rankings& rankings, const JudgingInput& input);

}  // namespace loopscope
