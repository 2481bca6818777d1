#pragma once

#include "core/mapping/consistency/loop_candidate.h"
#include "core/mapping/consistency/planar_odometry.h"

namespace loopscope {

/// Loops of neighbouring queries that agree with each other, as those along one revisited street
/// do. They are true or false together, so a run counts as one piece of evidence.
struct LoopRun {
    std::vector<std::size_t> members;  // These are indices of candidates.

    /// Its distinct loops, in order. Only these may support other loops.
    std::vector<PlanarLoop> distinct;

    /// Some of those, spread along the run.
    std::vector<PlanarLoop> spread;

    bool is_trusted = false;
};

/// Groups the registered candidates, and sorts the runs by strength.
std::vector<LoopRun> group_into_runs(OdometryView odometry,
                                     std::span<const LoopCandidate> candidates);

/// Trusted runs come first, and then those with the most distinct loops.
void sort_by_strength(std::vector<LoopRun>& runs);

/// Marks each candidate whose unregistered pose agrees roughly with that of a neighbouring query.
/// Only those can start a run, so the others need not be registered at first.
std::vector<bool> find_supported(OdometryView odometry, std::span<const LoopCandidate> candidates);

}  // namespace loopscope
