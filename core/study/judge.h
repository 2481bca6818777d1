#pragma once

#include "core/study/result.h"
#include "core/study/stages.h"

namespace loopscope {

/// The only stage that reads reference poses, other than to pick keyframes. `map` is null within
/// one drive, and `poses` is null before the pose stage has run.
Result judge(const ResolvedConfig& config, const Drive& drive, const Drive* map,
             const Shortlists& shortlists, const Rankings& rankings, const PoseEstimates* poses);

}  // namespace loopscope
