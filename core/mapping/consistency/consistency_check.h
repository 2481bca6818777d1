#pragma once

#include "core/evaluation/consistency_verdict.h"
#include "core/mapping/consistency/drift_search.h"

namespace loopscope {

/// Floors of a building are at least this far apart.
constexpr double kStoreyM = 2.2;

struct ConsistencyCheck {
    std::vector<ConsistencyVerdict> verdicts;  // There is one for each candidate.
    std::optional<Drift> drift;                // This is empty if no loop is confirmed.

    /// Marks the unregistered candidates that the confirmed loops leave room for. Registering them
    /// may confirm them.
    std::vector<bool> is_promising;
};

/// Confirms the candidates that register, agree with their neighbours, and ask no more of the
/// odometry than its drift explains. docs/consistency.md gives the method.
ConsistencyCheck check_consistency(OdometryView odometry, std::span<const LoopCandidate> candidates,
                                   const Job& job);

/// "about 0.5 %", and any steady drift of the heading that is worth a mention.
std::string describe_drift(const Drift& drift);

}  // namespace loopscope
