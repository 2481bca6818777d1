#pragma once

#include "core/base/job.h"
#include "core/mapping/consistency/loop_runs.h"

namespace loopscope {

/// No odometry leads from one session to another, or across a lost step, so the first loop between
/// two such segments cannot be tested against it. This marks as trusted the run that places one
/// segment against the other, if enough loops agree with it, if they are found wherever it says
/// that the paths meet, and if no other placement comes close. The runs stay sorted.
void link_segments(OdometryView odometry, std::span<const LoopCandidate> candidates,
                   std::vector<LoopRun>& runs, const Job& job);

}  // namespace loopscope
