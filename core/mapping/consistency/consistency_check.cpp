#include "core/mapping/consistency/consistency_check.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/text.h"
#include "core/mapping/consistency/segment_links.h"

namespace loopscope {
namespace {

// A loop whose scans fit in several ways is confirmed only where the trajectory pins its pose down.
constexpr double kPinnedDeviationM = 0.8;
constexpr double kPinnedOffsetM = 1;
constexpr double kPinnedTurnDeg = 2.5;

// How far an unregistered pose may be off, as standard deviations.
constexpr double kEstimateDeviationM = 1;
constexpr double kEstimateDeviationRad = to_radians(4);
constexpr double kUnknownOffsetM = 6;

// A short run has little evidence of its own. It must be among the 90 % of true loops that agree
// best.
constexpr std::size_t kLongRunLoops = 10;
constexpr double kShortRunChiSquared = 6.25;

constexpr double kPromisingDeviationM = 5;
constexpr double kMaxHeightDriftRate = 0.03;

class LoopChecker {
public:
    LoopChecker(OdometryView odometry, std::span<const LoopCandidate> candidates,
                const DriftEstimate& estimate)
        : odometry_(odometry),
          candidates_(candidates),
          estimate_(estimate),
          drift_(estimate.drift.value_or(Drift{kMaxDriftRate})),
          path_(odometry, drift_.correction_rad_per_m),
          graph_(path_),
          check_{std::vector<ConsistencyVerdict>(candidates.size()), estimate.drift,
                 std::vector<bool>(candidates.size())} {}

    ConsistencyCheck run(const std::vector<LoopRun>& runs, const Job& job) {
        // A run that is too far from any confirmed loop at first may be within reach of a later
        // one.
        std::vector<bool> is_decided(runs.size());
        for (const bool is_last_pass : {false, true}) {
            for (std::size_t index = 0; index < runs.size() && !runs[index].distinct.empty();
                 ++index) {
                job.throw_if_cancelled();
                if (!is_decided[index])
                    is_decided[index] = decide_run(runs[index], index, is_last_pass);
            }
        }
        job.for_each(candidates_.size(), [&](std::size_t index) {
            if (check_.verdicts[index].reason.empty())
                check_.verdicts[index] = decide_alone(candidates_[index]);
        });
        for (std::size_t index = 0; index < candidates_.size(); ++index) {
            const LoopCandidate& candidate = candidates_[index];
            ConsistencyVerdict& verdict = check_.verdicts[index];
            if (candidate.registration) {
                verdict.T_match_query = candidate.registration->T_match_query;
                if (candidate.is_distinct() && verdict.outcome != Consistency::rejected &&
                    !path_.is_cut_between(candidate.match, candidate.query))
                    verdict.height_change_m = planar_loop_of(candidate).height_change_m;
            } else if (estimate_.drift && verdict.outcome == Consistency::ambiguous) {
                check_.is_promising[index] =
                    cycle_of(candidate).position_deviation_m(drift_.rate) < kPromisingDeviationM;
            }
        }
        return std::move(check_);
    }

private:
    std::string demand_of(const CycleError& cycle) const {
        if (cycle.is_open) return "joins two stretches with no odometry between them";
        return fmt::format(
            "needs the odometry to be {:.{}f} m and {:.0f}° off over {:.0f} m of travel",
            cycle.offset_m(), cycle.offset_m() < 10 ? 1 : 0, cycle.turn_deg(), cycle.travel_m);
    }

    ConsistencyVerdict rejection(const CycleError& cycle) const {
        return {Consistency::rejected,
                demand_of(cycle) + (estimate_.drift ? "; drift here is " + describe_drift(drift_)
                                                    : ", which is more than drift can explain")};
    }

    /// Queries are counted, since two methods may have found a loop for the same one.
    std::string support_of(const LoopRun& run) const {
        std::set<int> queries;
        for (const std::size_t member : run.members) queries.insert(candidates_[member].query);
        return queries.size() > 1
                   ? "agrees with " + counted(queries.size() - 1, "loop") + " around it"
                   : "has no agreeing loop beside it";
    }

    /// Returns false if the run is left for the last pass.
    bool decide_run(const LoopRun& run, std::size_t index, bool is_last_pass) {
        const RunTest test = test_run(graph_, run, drift_.rate);
        const double height_m = std::abs(run.distinct[run.distinct.size() / 2].height_change_m);
        const double direct_m =
            path_.travel_m(run.distinct.back().match, run.distinct.back().query);
        const bool joins_storeys = height_m > std::max(kStoreyM, kMaxHeightDriftRate * direct_m);
        const bool is_contested = std::ranges::count(estimate_.contested, index) > 0;
        const std::string support = support_of(run);
        const bool strains = run.distinct.size() < kLongRunLoops &&
                             test.cycle.chi_squared(drift_.rate) > kShortRunChiSquared;
        ConsistencyVerdict verdict;
        if (run.is_trusted || (estimate_.drift && test.log_odds >= kConfirmationLogOdds &&
                               !strains && !is_contested && !joins_storeys)) {
            verdict = {Consistency::confirmed,
                       fmt::format("{}, and {}; drift here is {}", support, demand_of(test.cycle),
                                   describe_drift(drift_))};
            for (const PlanarLoop& loop : run.spread) graph_.add(loop);
        } else if (!is_last_pass) {
            return false;
        } else if (test.cycle.is_open) {
            verdict.reason = fmt::format(
                "{} and {}, and the loops do not settle where one lies against the other", support,
                demand_of(test.cycle));
        } else if (test.is_contradicted) {
            verdict = rejection(test.cycle);
        } else if (joins_storeys) {
            verdict.reason = fmt::format(
                "joins two places whose heights differ by {:.1f} m after {:.0f} m of travel, so "
                "they may be on different storeys",
                height_m, direct_m);
        } else if (is_contested) {
            verdict.reason =
                fmt::format("{} and {}, but a reading of the drive without it is nearly as likely",
                            support, demand_of(test.cycle));
        } else {
            verdict.reason =
                fmt::format("{} and {}, which drift and a look-alike place could both explain",
                            support, demand_of(test.cycle));
        }
        for (const std::size_t member : run.members) {
            if (candidates_[member].is_distinct() || candidates_[member].is_trusted)
                check_.verdicts[member] = verdict;
        }
        return true;
    }

    /// A registration that found no fit says nothing, so the method's pose stands in for it.
    PlanarLoop planar_loop_of(const LoopCandidate& candidate) const {
        const Pose pose = candidate.registers() ? candidate.registration->T_match_query
                          : candidate.estimate  ? candidate.estimate->T_match_query
                                                : Pose::Identity();
        return to_planar_loop(odometry_.poses, candidate.query, candidate.match, pose);
    }

    CycleError cycle_of(const LoopCandidate& candidate) const {
        CycleError cycle = graph_.test(planar_loop_of(candidate));
        if (candidate.registers()) return cycle;
        const std::optional<PoseEstimate>& pose = candidate.estimate;
        const double deviation_m =
            pose && pose->has_translation ? kEstimateDeviationM : kUnknownOffsetM;
        const double deviation_rad = pose ? kEstimateDeviationRad : kPi;
        cycle.loop_covariance +=
            Eigen::Vector3d(deviation_m, deviation_m, deviation_rad).cwiseAbs2().asDiagonal();
        if (!pose) cycle.error.z() = 0;
        return cycle;
    }

    /// Decides a candidate that cannot support others.
    ConsistencyVerdict decide_alone(const LoopCandidate& candidate) const {
        const CycleError cycle = cycle_of(candidate);
        if (cycle.chi_squared(slipping_rate(drift_.rate)) > kRejectionChiSquared)
            return rejection(cycle);
        if (!candidate.registration)
            return {Consistency::ambiguous,
                    demand_of(cycle) + ", and has too little support to be worth registering"};
        const LoopRegistration& fit = *candidate.registration;
        if (!candidate.registers())
            return {Consistency::ambiguous,
                    fmt::format(
                        "does not register: the scans overlap by {:.0f} %, and it takes {:.0f} %",
                        100 * fit.overlap, 100 * LoopCandidate::kMinOverlap)};
        if (estimate_.drift && cycle.position_deviation_m(drift_.rate) <= kPinnedDeviationM &&
            cycle.offset_m() <= kPinnedOffsetM && cycle.turn_deg() <= kPinnedTurnDeg)
            return {Consistency::confirmed,
                    fmt::format("is within {:.1f} m and {:.0f}° of where the confirmed loops and "
                                "{:.0f} m of odometry put it",
                                cycle.offset_m(), cycle.turn_deg(), cycle.travel_m)};
        return {Consistency::ambiguous,
                fmt::format("fits {:.0f} % as well when shifted by {:.1f} m, as in a corridor or "
                            "among rows, and the trajectory does not settle which fit is right",
                            100 * std::min(fit.rival.share, 1.0), fit.rival.shift_m)};
    }

    OdometryView odometry_;
    std::span<const LoopCandidate> candidates_;
    const DriftEstimate& estimate_;
    Drift drift_;
    PlanarOdometry path_;
    LoopGraph graph_;
    ConsistencyCheck check_;
};

}  // namespace

ConsistencyCheck check_consistency(OdometryView odometry, std::span<const LoopCandidate> candidates,
                                   const Job& job) {
    std::vector<LoopRun> runs = group_into_runs(odometry, candidates);
    link_segments(odometry, candidates, runs, job);
    const DriftEstimate estimate = estimate_drift(odometry, runs, job);
    return LoopChecker(odometry, candidates, estimate).run(runs, job);
}

std::string describe_drift(const Drift& drift) {
    const double steady_deg_per_km = 1000 * std::abs(to_degrees(drift.correction_rad_per_m));
    return fmt::format("about {:g} %{}", 100 * drift.rate,
                       steady_deg_per_km >= 1
                           ? fmt::format(", beyond a steady {:.0f}° a kilometre", steady_deg_per_km)
                           : "");
}

}  // namespace loopscope
