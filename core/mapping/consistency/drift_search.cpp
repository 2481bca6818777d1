#include "core/mapping/consistency/drift_search.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace loopscope {
namespace {

/// Each drift rate that is tried, with its prior probability. LiDAR odometries mostly reach 0.5 to
/// 1 %.
constexpr std::array<std::pair<double, double>, 6> kDriftRates = {{{0.002, 0.22},
                                                                   {0.005, 0.35},
                                                                   {0.01, 0.25},
                                                                   {0.02, 0.12},
                                                                   {0.04, 0.05},
                                                                   {kMaxDriftRate, 0.01}}};

// A steady drift of the heading has a Cauchy prior of this scale, and a limit.
constexpr double kSteadyScaleRadPerM = to_radians(5) / 1000;
constexpr double kMaxSteadyRadPerM = to_radians(250) / 1000;

// These are the prior odds that the odometry slipped within one loop.
constexpr double kSlipLogOdds = -4;

// The search weighs only the strongest runs, so that its cost does not grow with the drive.
constexpr std::size_t kRunsWeighed = 40;
constexpr std::size_t kRunsProposing = 6;
constexpr std::size_t kMinProposingLoops = 3;

constexpr double kTrustedLogOdds = 10;

/// The likelihood of this error if the loop is true, over that if it is false. A false loop lands
/// anywhere in the surroundings, but often with the right heading, since streets and rows are
/// parallel.
double log_likelihood_ratio(const CycleError& cycle, double drift_rate) {
    const Eigen::Matrix3d covariance = cycle.covariance(drift_rate);
    const double if_true = -(cycle.chi_squared(drift_rate) + std::log(covariance.determinant()) +
                             3 * std::log(2 * kPi)) /
                           2;
    const double radius_m = std::max(15.0, 0.3 * cycle.travel_m);
    const double turn_variance = covariance(2, 2) + to_radians(4) * to_radians(4);
    const double of_turn =
        0.75 / (2 * kPi) + 0.25 *
                               std::exp(-cycle.error.z() * cycle.error.z() / (2 * turn_variance)) /
                               std::sqrt(2 * kPi * turn_variance);
    return if_true - std::log(of_turn / (kPi * radius_m * radius_m));
}

/// The prior probability of a steady drift that is this one to within what the rate leaves open.
double steady_drift_probability(const Drift& drift) {
    const double within = 1.25 * drift.rate / kSteadyDriftLengthM;
    return (std::atan((drift.correction_rad_per_m + within) / kSteadyScaleRadPerM) -
            std::atan((drift.correction_rad_per_m - within) / kSteadyScaleRadPerM)) /
           kPi;
}

/// No correction, and each one that would explain the turn of a strong run. Between two segments
/// the turn also holds that of their frames, so it is measured from the first such loop.
std::vector<double> propose_corrections(const PlanarOdometry& path, std::span<const LoopRun> runs) {
    std::vector<double> corrections = {0};
    std::map<std::pair<int, int>, PlanarLoop> first_between;
    for (const LoopRun& run : runs.first(std::min(runs.size(), kRunsProposing))) {
        if (run.distinct.size() < kMinProposingLoops && !run.is_trusted) break;
        const PlanarLoop& first = run.distinct.front();
        const std::pair segments(path.segment_of(first.query), path.segment_of(first.match));
        const PlanarLoop base = segments.first == segments.second
                                    ? PlanarLoop()
                                    : first_between.try_emplace(segments, first).first->second;
        const auto travel_of = [&](const PlanarLoop& loop) {
            return path.travel_m(loop.query) - path.travel_m(loop.match) -
                   (path.travel_m(base.query) - path.travel_m(base.match));
        };
        const PlanarLoop longest = std::ranges::max(
            run.distinct, {}, [&](const PlanarLoop& loop) { return std::abs(travel_of(loop)); });
        for (const int whole_turns : {0, -1, 1}) {
            const double correction = (longest.match_to_query.turn_rad -
                                       base.match_to_query.turn_rad + 2 * kPi * whole_turns) /
                                      travel_of(longest);
            const auto is_same = [&](double other) {
                return std::abs(other - correction) < kSteadyScaleRadPerM / 10;
            };
            if (std::abs(correction) <= kMaxSteadyRadPerM &&
                std::ranges::none_of(corrections, is_same))
                corrections.push_back(correction);
        }
    }
    return corrections;
}

/// One reading of the evidence: a drift, and the runs that cannot be true under it.
struct Hypothesis {
    Drift drift;
    double log_prior = 0;
    double log_odds = 0;  // These are against there being no true loop.
    std::vector<bool> is_contradicted;
};

/// Accepts each run that fits those accepted before it. The run `first` is tried before the rest.
Hypothesis weigh(const PlanarOdometry& path, std::span<const LoopRun> runs, const Drift& drift,
                 double log_prior, std::size_t first = 0) {
    Hypothesis hypothesis{drift, log_prior, log_prior, std::vector<bool>(runs.size())};
    LoopGraph graph(path);
    for (std::size_t turn = 0; turn < runs.size(); ++turn) {
        const std::size_t index = turn == 0 ? first : turn <= first ? turn - 1 : turn;
        const RunTest test = test_run(graph, runs[index], drift.rate);
        hypothesis.is_contradicted[index] = test.is_contradicted;
        if (runs[index].is_trusted || test.log_odds >= kConfirmationLogOdds) {
            hypothesis.log_odds += test.log_odds;
            for (const PlanarLoop& loop : runs[index].spread) graph.add(loop);
        }
    }
    return hypothesis;
}

}  // namespace

double appearance_log_odds(const LoopRun& run) {
    if (run.is_trusted) return kTrustedLogOdds;
    return std::min(-3 + 2 * std::log(static_cast<double>(run.distinct.size())), 6.0);
}

RunTest test_run(const LoopGraph& graph, const LoopRun& run, double drift_rate) {
    RunTest test{graph.test(run.distinct.front())};
    if (run.distinct.size() > 1) {
        if (const CycleError last = graph.test(run.distinct.back());
            last.travel_m < test.cycle.travel_m)
            test.cycle = last;
    }
    if (test.cycle.is_open) {
        test.log_odds = run.is_trusted ? kTrustedLogOdds : 0;
        return test;
    }
    test.is_contradicted = test.cycle.chi_squared(slipping_rate(drift_rate)) > kRejectionChiSquared;
    test.log_odds =
        appearance_log_odds(run) +
        std::max(log_likelihood_ratio(test.cycle, drift_rate),
                 log_likelihood_ratio(test.cycle, slipping_rate(drift_rate)) + kSlipLogOdds);
    if (test.is_contradicted && !run.is_trusted) test.log_odds = std::min(test.log_odds, 0.0);
    return test;
}

DriftEstimate estimate_drift(OdometryView odometry, std::span<const LoopRun> runs, const Job& job) {
    const auto with_distinct =
        std::ranges::count_if(runs, [](const LoopRun& run) { return !run.distinct.empty(); });
    runs = runs.first(std::min<std::size_t>(with_distinct, kRunsWeighed));
    if (runs.empty()) return {};

    std::vector<Hypothesis> hypotheses;
    for (const double correction : propose_corrections(PlanarOdometry(odometry, 0), runs)) {
        job.throw_if_cancelled();
        const PlanarOdometry path(odometry, correction);
        for (const auto& [rate, probability] : kDriftRates) {
            const Drift drift{rate, correction};
            hypotheses.push_back(
                weigh(path, runs, drift, std::log(probability * steady_drift_probability(drift))));
        }
    }
    const auto likeliest = [&] { return std::ranges::max(hypotheses, {}, &Hypothesis::log_odds); };

    // The strongest run may be false, and shut out true ones. So each of those gets a turn at going
    // first.
    const Hypothesis in_order = likeliest();
    const PlanarOdometry path(odometry, in_order.drift.correction_rad_per_m);
    for (std::size_t first = 1; first < runs.size() && !runs.front().is_trusted; ++first) {
        if (in_order.is_contradicted[first] && runs[first].distinct.size() >= kMinProposingLoops)
            hypotheses.push_back(weigh(path, runs, in_order.drift, in_order.log_prior, first));
    }

    const Hypothesis best = likeliest();
    if (best.log_odds < kConfirmationLogOdds && !runs.front().is_trusted) return {};
    DriftEstimate estimate{best.drift};
    for (std::size_t index = 0; index < runs.size(); ++index) {
        const auto excludes = [&](const Hypothesis& other) {
            return other.log_odds > best.log_odds - kConfirmationLogOdds &&
                   other.is_contradicted[index];
        };
        if (!runs[index].is_trusted && std::ranges::any_of(hypotheses, excludes))
            estimate.contested.push_back(index);
    }
    return estimate;
}

}  // namespace loopscope
