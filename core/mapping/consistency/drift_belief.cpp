#include "core/mapping/consistency/drift_belief.h"

namespace loopscope {
namespace {

constexpr double kMaxDriftRate = 0.08;  // No odometry that is worth correcting drifts faster.

/// Each drift rate with its prior probability. LiDAR odometries mostly reach 0.5 to 1 %.
constexpr std::array<std::pair<double, double>, 6> kDriftRates = {{{0.002, 0.22},
                                                                   {0.005, 0.35},
                                                                   {0.01, 0.25},
                                                                   {0.02, 0.12},
                                                                   {0.04, 0.05},
                                                                   {kMaxDriftRate, 0.01}}};
constexpr double kUsualSteadyRadPerM = to_radians(5) / 1000;
constexpr Drift kHeavySteadyDrift{0.01, to_radians(60) / 1000};
constexpr double kHeavySteadyPrior = 0.05;

// Now and then an odometry slips, and errs this many times as much. These are the prior odds that
// it did so within one loop.
constexpr double kSlipFactor = 3;
constexpr double kSlipLogOdds = -4;

// A true loop exceeds this χ² about once in a thousand times.
constexpr double kRejectionChiSquared = 16.3;

// Roads differ, so no drift is ever less likely than this against the likeliest.
constexpr double kMinLogProbability = -12;

Drift slipping(const Drift& drift) {
    return {std::min(kSlipFactor * drift.rate, kMaxDriftRate), drift.steady_rad_per_m};
}

double log_sum(double a, double b) {
    return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

double log_density(const Cycle& cycle, const Drift& drift) {
    return -(cycle.planar_chi_squared(drift) +
             std::log(cycle.planar_covariance(drift).determinant()) + 3 * std::log(2 * kPi)) /
           2;
}

double log_density_if_true(const Cycle& cycle, const Drift& drift) {
    return std::max(log_density(cycle, drift), log_density(cycle, slipping(drift)) + kSlipLogOdds);
}

/// A false loop lands anywhere in the surroundings, but often with the right heading, since streets
/// and rows are parallel.
double log_density_if_false(const Cycle& cycle, const Drift& drift, const PlaceScale& scale) {
    const double radius_m = std::max(15 * scale.of_travel, 0.3 * cycle.way.travel_m);
    const double variance = cycle.planar_covariance(drift)(0, 0) + to_radians(4) * to_radians(4);
    const double of_turn =
        0.75 / (2 * kPi) + 0.25 * std::exp(-cycle.error[2] * cycle.error[2] / (2 * variance)) /
                               std::sqrt(2 * kPi * variance);
    return std::log(of_turn / (kPi * radius_m * radius_m));
}

}  // namespace

DriftBelief::DriftBelief(bool is_matched, PlaceScale scale) : scale_(scale) {
    for (const auto& [rate, probability] : kDriftRates)
        hypotheses_.push_back({{rate, kUsualSteadyRadPerM}, std::log(probability)});
    if (!is_matched) hypotheses_.push_back({kHeavySteadyDrift, std::log(kHeavySteadyPrior)});
}

void DriftBelief::correct(Cycle& cycle, const Pose& T_world_match) const {
    const Eigen::Vector3d change = steady_rad_per_m_ * cycle.way.steady.block<3, 1>(2, 0);
    cycle.error.segment<3>(2) -= change;
    cycle.error[2] = std::remainder(cycle.error[2], 2 * kPi);
    Pose predicted = T_world_match * cycle.T_match_query;
    predicted.linear() = rotation_about({0, 0, change[0]}) * predicted.linear();
    predicted.translation().head<2>() += change.tail<2>();
    cycle.T_match_query = T_world_match.inverse() * predicted;
}

double DriftBelief::evidence_of(const Cycle& cycle) const {
    if (cycle.way.unguessed_steps > 0) return 0;
    double evidence = -1e9;
    for (const auto& [drift, log_probability] : hypotheses_)
        evidence = log_sum(evidence, log_probability + log_density_if_true(cycle, drift) -
                                         log_density_if_false(cycle, drift, scale_));
    // The guess at a lost step is as likely to be worthless as to be right.
    return cycle.is_open() ? log_sum(evidence, 0) - std::log(2) : evidence;
}

void DriftBelief::update(const Cycle& cycle) {
    if (cycle.is_open()) return;
    is_measured_ = true;
    double total = -1e9;
    for (auto& [drift, log_probability] : hypotheses_) {
        log_probability += log_density_if_true(cycle, drift);
        total = log_sum(total, log_probability);
    }
    // This is a Kalman filter's update of the steady drift.
    const Drift best = likeliest();
    const Eigen::Vector3d lever = cycle.way.steady.block<3, 1>(2, 0);
    const double variance = best.steady_rad_per_m * best.steady_rad_per_m;
    const Eigen::Vector3d gain = variance * cycle.planar_covariance(best).inverse() * lever;
    steady_rad_per_m_ += gain.dot(cycle.error.segment<3>(2));
    for (Hypothesis& one : hypotheses_) {
        one.log_probability = std::max(one.log_probability - total, kMinLogProbability);
        one.drift.steady_rad_per_m = std::sqrt(variance * std::max(1 - gain.dot(lever), 0.0));
    }
}

bool DriftBelief::rules_out(const Cycle& cycle) const {
    if (cycle.is_open()) return false;
    const Drift worst = is_measured_
                            ? slipping(likeliest())
                            : Drift{kMaxDriftRate, hypotheses_.back().drift.steady_rad_per_m};
    return cycle.planar_chi_squared(worst) > kRejectionChiSquared;
}

const Drift& DriftBelief::likeliest() const {
    return std::ranges::max_element(hypotheses_, {}, &Hypothesis::log_probability)->drift;
}

const Drift& DriftBelief::likeliest_with(const Cycle& cycle) const {
    return std::ranges::max_element(hypotheses_, {},
                                    [&](const Hypothesis& one) {
                                        return one.log_probability +
                                               log_density_if_true(cycle, one.drift);
                                    })
        ->drift;
}

}  // namespace loopscope
