#include "core/mapping/odometry/scan_tracker.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/statistics.h"
#include "core/mapping/odometry/pose_search.h"

namespace loopscope {
namespace {

// ICP runs twice: with a few points and a wide tolerance, and then with many and a narrow one.
constexpr std::size_t kRoughPoints = 600;
constexpr double kRoughToleranceVoxels = 1.5;
constexpr int kRoughIterations = 20;
constexpr std::size_t kFinePoints = 2500;
constexpr double kFineToleranceVoxels = 0.3;
constexpr int kFineIterations = 6;

constexpr std::size_t kInlierPoints = 500;
constexpr std::size_t kTurnSearchPoints = 150;
constexpr std::size_t kGlobalSearchScans = 3;
constexpr std::size_t kTypicalScans = 9;
constexpr double kMaxExtrapolation = 4;

// The less plausible a motion is, the better it must fit. These are ratios of scores.
constexpr double kSteadyMargin = 0.97;
constexpr double kTurnMargin = 1.04;
constexpr double kGlobalMargin = 1.25;

// These are shares of the typical overlap, and the first of the typical closeness.
constexpr double kGoodCloseness = 0.9;
constexpr double kGoodInliers = 0.85;
constexpr double kDoubtfulInliers = 0.65;
constexpr double kSuspectInliers = 0.5;

// A fit with a low overlap still holds if the part that the map covers agrees with it.
constexpr double kMinInliers = 0.15;
constexpr double kLowInliers = 0.3;
constexpr double kMinMappedInliers = 0.55;

constexpr double kMinConstraint = 0.02;
constexpr double kDoubtfulRad = to_radians(10);
constexpr std::size_t kMinStructurePoints = 20;

// A fit bears the odometry out if it stays this near to it.
constexpr double kBorneOutVoxels = 1;
constexpr double kBorneOutRad = to_radians(3);
// An odometry's step is a leap if it is this many times as long as the last one, and this long.
constexpr double kLeapFactor = 5;
constexpr double kLeapVoxels = 10;
// Where the odometry alone decides a step, it is trusted to this share of its length.
constexpr double kOdometryShare = 0.05;
constexpr double kOdometryRad = to_radians(2);

/// The turn about the world's vertical that brings one heading nearest to the other.
Eigen::AngleAxisd turning_between(const Pose& from, const Pose& to) {
    const Eigen::Matrix3d turn = to.linear() * from.linear().transpose();
    return {std::atan2(turn(1, 0) - turn(0, 1), turn(0, 0) + turn(1, 1)), Eigen::Vector3d::UnitZ()};
}

double distance_m(const Pose& a, const Pose& b) {
    return (a.translation() - b.translation()).norm();
}

}  // namespace

Pose scaled_motion(const Pose& step, double factor) {
    const Eigen::AngleAxisd turn(step.linear());
    return Eigen::Translation3d(factor * step.translation()) *
           Eigen::AngleAxisd(factor * turn.angle(), turn.axis());
}

ScanTracker::ScanTracker(const TrackerOptions& options)
    : options_(options),
      map_(static_cast<float>(options.voxel_m), options.kind == ScanKind::flat) {}

Pose ScanTracker::keep_velocity(double interval_s) const {
    const Pose& last = scans_.back().T_world_scan;
    if (!velocity_) return last;
    const bool is_timed = interval_s > 0 && velocity_interval_s_ > 0;
    Pose predicted =
        last * scaled_motion(
                   *velocity_,
                   is_timed ? std::min(interval_s / velocity_interval_s_, kMaxExtrapolation) : 1);
    // Roll and pitch swing back and forth, so only the turn about the vertical is kept up.
    predicted.linear() = turning_between(last, predicted) * last.linear();
    return predicted;
}

ScanTracker::Prediction ScanTracker::predict(const StepHint& hint) const {
    Prediction prediction{keep_velocity(hint.interval_s)};
    if (!hint.odometry_step) return prediction;
    const Pose& last = scans_.back().T_world_scan;
    const double limit_m =
        std::max(kLeapFactor * distance_m(last, prediction.steady), kLeapVoxels * options_.voxel_m);
    prediction.is_leap = velocity_ && hint.odometry_step->translation().norm() > limit_m;
    prediction.by_odometry =
        last *
        (is_planar(options_.kind) ? to_pose(to_planar(*hint.odometry_step)) : *hint.odometry_step);
    return prediction;
}

double ScanTracker::typical(double TrackedScan::*figure) const {
    std::vector<double> figures;
    for (const TrackedScan& scan : recent_fits_) figures.push_back(scan.*figure);
    return median(std::move(figures));
}

Cloud ScanTracker::deskewed_at(const TrackerInput& input, const Pose& pose,
                               double sweep_share) const {
    return deskewed(input.sweep,
                    scaled_motion(scans_.back().T_world_scan.inverse() * pose, sweep_share));
}

ScanTracker::Fit ScanTracker::fit_finely(const TrackerInput& input, const Pose& guess,
                                         double sweep_share) {
    const Cloud cloud = deskewed_at(input, guess, sweep_share);
    Fit fit{align_to_map(
        points_at(cloud, input.sample, kFinePoints), map_, guess,
        {kFineToleranceVoxels * options_.voxel_m, kFineIterations, is_planar(options_.kind)})};
    // An open field has nothing but its ground to go by.
    fit.inliers = inliers_in_map(
        points_at(cloud, input.structure.empty() ? input.sample : input.structure, kInlierPoints),
        map_, fit.T_world_scan);
    return fit;
}

ScanTracker::Fit ScanTracker::fit_from(const TrackerInput& input, const Pose& guess,
                                       double sweep_share) {
    const MapAlignment rough = align_to_map(
        points_at(deskewed_at(input, guess, sweep_share), input.sample, kRoughPoints), map_, guess,
        {kRoughToleranceVoxels * options_.voxel_m, kRoughIterations, is_planar(options_.kind)});
    return fit_finely(input, rough.T_world_scan, sweep_share);
}

ScanTracker::Fit ScanTracker::fit_globally(const TrackerInput& input, double sweep_share) {
    const TrackedScan& last = scans_.back();
    const Eigen::Vector3d world_up = last.T_world_scan.linear().row(2);
    const bool has_grounds = input.up && last.up;
    Cloud recent;
    for (const Cloud& cloud : recent_structure_)
        recent.insert(recent.end(), cloud.begin(), cloud.end());
    const GlobalFit found = search_globally(
        points_at(input.sweep.cloud, input.structure, kInlierPoints),
        turning_upright(has_grounds ? *input.up : world_up), std::move(recent),
        last.T_world_scan * turning_upright(has_grounds ? *last.up : world_up).inverse(),
        options_.voxel_m);
    Fit fit = fit_from(input, found.T_world_scan, sweep_share);
    fit.has_second_peak = found.has_second_peak;
    return fit;
}

ScanTracker::Fit ScanTracker::fit_steadily(const TrackerInput& input, const Pose& predicted,
                                           double sweep_share) {
    Fit best = fit_from(input, predicted, sweep_share);
    if (!velocity_ || distance_m(best.T_world_scan, predicted) <= options_.voxel_m) return best;
    // Among pillars or rows, the wide tolerance can let a scan slip by one of them.
    Pose steady = best.T_world_scan;
    steady.translation() = predicted.translation();
    Fit other = fit_finely(input, steady, sweep_share);
    return other.closeness > kSteadyMargin * best.closeness ? other : best;
}

/// Keeps the last speed up, whatever distance the odometry claims.
ScanTracker::Fit ScanTracker::fit_at_speed(const TrackerInput& input, const Prediction& prediction,
                                           double sweep_share) {
    const Pose& last = scans_.back().T_world_scan;
    Fit best = fit_steadily(input, prediction.steady, sweep_share);
    Pose turned = prediction.likeliest();
    if (is_good(best) || distance_m(turned, prediction.steady) <= options_.voxel_m) return best;
    // An odometry that stalls in a bend may still know the turn.
    const Eigen::Vector3d ahead = prediction.steady.translation() - last.translation();
    Eigen::AngleAxisd half_turn = turning_between(prediction.steady, turned);
    half_turn.angle() /= 2;
    turned.translation() = last.translation() + half_turn * ahead;
    Fit other = fit_from(input, turned, sweep_share);
    return other.score() > best.score() ? other : best;
}

bool ScanTracker::bears_out(const Fit& fit, const Pose& given) const {
    return fit.inliers.of_all >= kMinInliers &&
           distance_m(fit.T_world_scan, given) <= kBorneOutVoxels * options_.voxel_m &&
           std::abs(turning_between(given, fit.T_world_scan).angle()) <= kBorneOutRad;
}

/// Where little of the map is in view, the wide tolerance lets a scan wander off, and a flat
/// odometry does not know the tilt.
ScanTracker::Fit ScanTracker::refit_tilted(const TrackerInput& input, const Pose& given,
                                           double sweep_share, Fit best) {
    for (const Pose& start :
         search_tilts(points_at(input.sweep.cloud, input.sample, kTurnSearchPoints), map_, given,
                      is_planar(options_.kind))) {
        for (const Fit& held :
             {fit_finely(input, start, sweep_share), fit_from(input, start, sweep_share)}) {
            const double margin = bears_out(best, given) ? kTurnMargin : 1 / kGlobalMargin;
            if (bears_out(held, given) && held.score() > margin * best.score()) best = held;
        }
    }
    return best;
}

/// A few points may have settled short of their best fit.
ScanTracker::Fit ScanTracker::refit_turned(const TrackerInput& input, const Pose& given,
                                           double sweep_share, Fit best) {
    const Pose start = best.T_world_scan;
    for (const double turn_rad : {-kBorneOutRad / 2, 0.0, kBorneOutRad / 2}) {
        Pose turned = start;
        turned.linear() = rotation_about({0, 0, turn_rad}) * turned.linear();
        const Fit other =
            fit_finely(input, fit_finely(input, turned, sweep_share).T_world_scan, sweep_share);
        if (other.closeness > best.closeness &&
            (bears_out(other, given) || !bears_out(best, given)))
            best = other;
    }
    return best;
}

ScanTracker::Fit ScanTracker::fit_with_odometry(const TrackerInput& input,
                                                const Prediction& prediction, double sweep_share) {
    const Pose& given = prediction.likeliest();
    const Pose& last = scans_.back().T_world_scan;
    Fit best = fit_from(input, given, sweep_share);
    // A stalled odometry can hold a scan at the wrong one of like places, where it fits fairly
    // well.
    const bool changes_speed = std::abs(distance_m(last, best.T_world_scan) -
                                        distance_m(last, prediction.steady)) > options_.voxel_m / 2;
    double rival_m = 0;
    if (velocity_ && (changes_speed || prediction.is_leap || !is_good(best))) {
        const Fit other = fit_at_speed(input, prediction, sweep_share);
        const double ratio = other.score() / best.score();
        if (ratio > 1 / kTurnMargin && ratio < kTurnMargin)
            rival_m = distance_m(other.T_world_scan, best.T_world_scan);
        // An odometry that has just been wrong loses the benefit of the doubt.
        if (ratio > (was_odometry_off_ ? 1 / kTurnMargin : kTurnMargin)) best = other;
    }
    if (!is_good(best)) best = refit_tilted(input, given, sweep_share, best);
    if (!is_good(best)) best = refit_turned(input, given, sweep_share, best);
    best.bears_out_odometry = bears_out(best, given);
    best.rival_m = rival_m;
    return best;
}

ScanTracker::Fit ScanTracker::locate(const TrackerInput& input, const Prediction& prediction,
                                     double sweep_share) {
    Fit best = prediction.by_odometry ? fit_with_odometry(input, prediction, sweep_share)
                                      : fit_steadily(input, prediction.steady, sweep_share);
    if (is_good(best) || (best.bears_out_odometry && !was_odometry_off_)) return best;
    // A few walls fit somewhere at any turn, so only a good fit may overrule a flat scan's
    // odometry.
    const auto beats = [&](const Fit& other, double margin) {
        const bool must_be_good =
            options_.kind == ScanKind::flat && prediction.by_odometry && !prediction.is_leap;
        return other.score() > margin * best.score() && (!must_be_good || is_good(other));
    };
    for (const Pose& guess :
         search_turns(points_at(input.sweep.cloud, input.sample, kTurnSearchPoints), map_,
                      scans_.back().T_world_scan, prediction.steady, is_planar(options_.kind))) {
        const Fit other = fit_from(input, guess, sweep_share);
        if (beats(other, kTurnMargin)) best = other;
    }
    if (is_good(best) || input.structure.empty()) return best;
    const Fit other = fit_globally(input, sweep_share);
    return beats(other, velocity_ ? kGlobalMargin : kTurnMargin) ? other : best;
}

/// Along a corridor, or on an open field, the fit says nothing of the distance.
void ScanTracker::slide_to_odometry(const TrackerInput& input, const Prediction& prediction,
                                    Fit& fit) const {
    if (!prediction.by_odometry || (prediction.is_leap && !fit.bears_out_odometry)) return;
    Eigen::Vector3d apart = prediction.by_odometry->translation() - fit.T_world_scan.translation();
    apart.z() = 0;
    if (input.structure.size() < kMinStructurePoints) {
        fit.constraint = 0;
        fit.T_world_scan.translation() += apart;
    } else if (fit.constraint < kMinConstraint) {
        fit.T_world_scan.translation() += fit.weak_axis * fit.weak_axis.dot(apart);
    }
}

bool ScanTracker::is_good(const Fit& fit) const {
    return velocity_ && fit.inliers.of_all >= kGoodInliers * typical(&TrackedScan::inliers) &&
           fit.closeness >= kGoodCloseness * typical(&TrackedScan::closeness);
}

bool ScanTracker::is_doubtful(const Fit& fit) const {
    return !fit.bears_out_odometry &&
           (fit.has_second_peak ||
            fit.inliers.of_all < kDoubtfulInliers * typical(&TrackedScan::inliers));
}

bool ScanTracker::is_misfit(const Fit& fit) const {
    if (fit.bears_out_odometry) return false;
    const double low = std::max(kLowInliers, kSuspectInliers * typical(&TrackedScan::inliers));
    return fit.inliers.of_all < kMinInliers ||
           (fit.inliers.of_all < low && fit.inliers.of_mapped < kMinMappedInliers);
}

void ScanTracker::restart_from(const Misfit& misfit) {
    auto scan = std::ranges::find(scans_.rbegin(), scans_.rend(), true, &TrackedScan::is_misfit);
    if (scan == scans_.rend()) --scan;  // It has been forgotten.
    scan->uncertainty = misfit.step;
    // Any scans after it were unreadable, and have no pose of their own.
    for (auto later = scans_.rbegin(); later <= scan; ++later)
        later->T_world_scan = misfit.T_world_scan;
    recent_fits_.clear();
    velocity_.reset();
    start_map(misfit.input, *scan);
}

void ScanTracker::start_map(const TrackerInput& input, const TrackedScan& scan) {
    map_.clear();
    recent_structure_.clear();
    add_to_map(input, scan, Pose::Identity());
    if (!input.sweep.phases.empty()) skewed_start_ = input;
}

/// The first scan's motion is not known until the second is registered. Both are skewed alike, so
/// that is done without deskewing. Returns the second scan's pose.
Pose ScanTracker::deskew_map(const TrackerInput& second, double sweep_share) {
    TrackedScan first = scans_.back();
    first.sweep_share = sweep_share;
    const auto input = std::exchange(skewed_start_, std::nullopt);
    const Fit fit = locate(second, {first.T_world_scan}, 0);
    if (!input || is_misfit(fit)) return first.T_world_scan;
    map_.clear();
    recent_structure_.clear();
    add_to_map(*input, first, first.T_world_scan.inverse() * fit.T_world_scan);
    return fit.T_world_scan;
}

std::optional<UncertainStep> ScanTracker::uncertainty_of(const Fit& fit,
                                                         const Prediction& prediction,
                                                         const UncertainStep& doubt) {
    unconstrained_steps_ = fit.constraint < kMinConstraint ? unconstrained_steps_ + 1 : 0;
    if (is_doubtful(fit)) return doubt;
    if (unconstrained_steps_ == 0) {
        if (fit.rival_m <= kBorneOutVoxels * options_.voxel_m) return std::nullopt;
        return UncertainStep{doubt.scan, StepFault::unconstrained, fit.rival_m};
    }
    const double speed_error_m =
        prediction.by_odometry && (!prediction.is_leap || fit.bears_out_odometry)
            ? kOdometryShare * distance_m(scans_.back().T_world_scan, fit.T_world_scan)
            : doubt.deviation_m;
    // A wrong speed persists, so the variances of k such steps must add up to k² times that of one.
    return UncertainStep{doubt.scan, StepFault::unconstrained,
                         speed_error_m * std::sqrt(2 * unconstrained_steps_ - 1)};
}

void ScanTracker::add_to_map(const TrackerInput& input, const TrackedScan& scan, const Pose& step) {
    const Cloud cloud = transformed(deskewed(input.sweep, scaled_motion(step, scan.sweep_share)),
                                    scan.T_world_scan);
    travel_m_ += step.translation().norm();
    map_.insert(cloud, static_cast<float>(travel_m_));
    recent_structure_.push_back(points_at(cloud, input.structure));
    if (recent_structure_.size() > kGlobalSearchScans) recent_structure_.pop_front();
}

/// Anything may have happened in a gap, so even a good fit is only a guess at its step.
void ScanTracker::bridge_gap(const TrackerInput& input, const Fit& fit, const StepHint& hint,
                             TrackedScan scan) {
    const Pose& last = scans_.back().T_world_scan;
    // With no odometry, a fair fit is a better guess than the last speed: the robot may have
    // paused.
    const bool fits = is_good(fit) || (!hint.odometry_step && !is_misfit(fit) && !is_doubtful(fit));
    if (fits) {
        scan.T_world_scan = fit.T_world_scan;
    } else if (!hint.odometry_step && velocity_ && velocity_interval_s_ > 0) {
        scan.T_world_scan.translation() =
            last * (hint.interval_s / velocity_interval_s_ * velocity_->translation());
    }
    const double open_m = fits ? 0
                          : hint.odometry_step
                              ? kOdometryShare * distance_m(last, scan.T_world_scan)
                              : distance_m(last, scan.T_world_scan);
    scan.uncertainty =
        UncertainStep{static_cast<int>(scans_.size()), StepFault::lost, options_.voxel_m + open_m,
                      fits || hint.odometry_step ? kOdometryRad : kPi / 2};
    velocity_.reset();
    misfit_.reset();
    if (fits && !hint.odometry_step) {
        add_to_map(input, scan, Pose::Identity());
    } else {
        recent_fits_.clear();
        start_map(input, scan);
    }
    scans_.push_back(scan);
}

void ScanTracker::track(TrackerInput input, const StepHint& hint) {
    TrackedScan scan{.sweep_share = hint.interval_s > 0
                                        ? std::min(input.sweep.duration_s / hint.interval_s, 1.0)
                                        : 1,
                     .up = input.up};
    if (recent_structure_.empty()) {
        scan.T_world_scan = turning_upright(input.up.value_or(Eigen::Vector3d::UnitZ()));
        if (!input.sweep.cloud.empty()) start_map(input, scan);
        scans_.push_back(scan);
        return;
    }
    Prediction prediction = predict(hint);
    scan.T_world_scan = prediction.likeliest();
    const UncertainStep doubt{
        static_cast<int>(scans_.size()), StepFault::doubtful,
        std::max(distance_m(scan.T_world_scan, scans_.back().T_world_scan), options_.voxel_m),
        kDoubtfulRad};
    scan.uncertainty = doubt;
    if (input.sweep.cloud.empty()) {
        if (hint.is_gap || prediction.is_leap) scan.uncertainty->fault = StepFault::lost;
        scans_.push_back(scan);
        return;
    }
    const auto locate_scan = [&] {
        if (skewed_start_) prediction.steady = deskew_map(input, scan.sweep_share);
        return locate(input, prediction, scan.sweep_share);
    };
    Fit fit = locate_scan();
    if (!fit.bears_out_odometry && (hint.is_gap || (prediction.is_leap && !is_good(fit))))
        return bridge_gap(input, fit, hint, scan);
    if (is_misfit(fit) && misfit_) {
        // Two scans in a row do not fit, so the map starts anew from the first of them.
        restart_from(*misfit_);
        prediction = predict(hint);
        scan.T_world_scan = prediction.likeliest();
        fit = locate_scan();
    }
    misfit_.reset();
    scan.inliers = fit.inliers.of_all;
    scan.closeness = fit.closeness;
    scan.variances = fit.variances;
    scan.is_misfit = is_misfit(fit);
    if (scan.is_misfit) {
        misfit_ =
            Misfit{std::move(input), prediction.by_odometry.value_or(fit.T_world_scan), doubt};
        if (!prediction.by_odometry) misfit_->step.fault = StepFault::lost;
    } else {
        slide_to_odometry(input, prediction, fit);
        scan.uncertainty = uncertainty_of(fit, prediction, doubt);
        scan.T_world_scan = fit.T_world_scan;
        was_odometry_off_ =
            prediction.by_odometry && distance_m(*prediction.by_odometry, fit.T_world_scan) >
                                          kBorneOutVoxels * options_.voxel_m;
        velocity_ = scans_.back().T_world_scan.inverse() * scan.T_world_scan;
        if (!hint.is_gap) velocity_interval_s_ = hint.interval_s;
        recent_fits_.push_back(scan);
        if (recent_fits_.size() > kTypicalScans) recent_fits_.pop_front();
        add_to_map(input, scan, *velocity_);
    }
    scans_.push_back(scan);
}

}  // namespace loopscope
