#pragma once

#include "core/base/job.h"
#include "core/mapping/consistency/loop_graph.h"
#include "core/mapping/consistency/loop_runs.h"

namespace loopscope {

/// How an odometry drifts.
struct Drift {
    /// The error that 100 m of travel typically add, as a share of them.
    double rate = 0;

    /// What must be added to the heading for each metre of travel.
    double correction_rad_per_m = 0;
};

/// No odometry that is worth correcting drifts faster.
constexpr double kMaxDriftRate = 0.08;

/// Now and then an odometry slips, and errs at this higher rate.
inline double slipping_rate(double drift_rate) {
    return std::min(3 * drift_rate, kMaxDriftRate);
}

/// A true loop exceeds this χ² about once in a thousand times.
constexpr double kRejectionChiSquared = 16.3;

/// A run is confirmed if the natural logarithm of the odds that it is true exceeds this: 20 to 1.
constexpr double kConfirmationLogOdds = 3;

/// The odds that a run is true before the trajectory is asked. One distinct fit is seldom a true
/// loop, and a long run mostly is. Two streets may still be built alike, so the odds stop rising.
double appearance_log_odds(const LoopRun& run);

/// What the trajectory says of one run.
struct RunTest {
    CycleError cycle;
    double log_odds = 0;
    bool is_contradicted = false;
};

/// Tests the run's loop that needs the least odometry. The run must have a distinct loop.
RunTest test_run(const LoopGraph& graph, const LoopRun& run, double drift_rate);

/// The drift under which the most evidence fits together.
struct DriftEstimate {
    /// This is empty if no drift makes any run likely to be true.
    std::optional<Drift> drift;

    /// Indices of runs that this drift supports, but that a nearly as likely one contradicts.
    std::vector<std::size_t> contested;
};

/// `runs` must be in the order that group_into_runs gives.
DriftEstimate estimate_drift(OdometryView odometry, std::span<const LoopRun> runs, const Job& job);

}  // namespace loopscope
