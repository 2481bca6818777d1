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

constexpr std::size_t kOverlapPoints = 500;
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
constexpr double kGoodOverlap = 0.85;
constexpr double kDoubtfulOverlap = 0.65;
constexpr double kSuspectOverlap = 0.5;

// A fit with a low overlap still holds if the part that the map covers agrees with it.
constexpr double kMinOverlap = 0.15;
constexpr double kLowOverlap = 0.3;
constexpr double kMinMappedOverlap = 0.55;

constexpr double kMinConstraint = 0.02;
constexpr double kDoubtfulRad = to_radians(10);

}  // namespace

Pose scaled_motion(const Pose& step, double factor) {
    const Eigen::AngleAxisd turn(step.linear());
    return Eigen::Translation3d(factor * step.translation()) *
           Eigen::AngleAxisd(factor * turn.angle(), turn.axis());
}

ScanTracker::ScanTracker(const TrackerOptions& options)
    : options_(options), map_(static_cast<float>(options.voxel_m)) {}

Pose ScanTracker::predict(double interval_s) const {
    const Pose& last = scans_.back().T_world_scan;
    if (!velocity_) return last;
    const bool is_timed = interval_s > 0 && velocity_interval_s_ > 0;
    Pose predicted =
        last * scaled_motion(
                   *velocity_,
                   is_timed ? std::min(interval_s / velocity_interval_s_, kMaxExtrapolation) : 1);
    // Roll and pitch swing back and forth, so only the turn about the vertical is kept up.
    const Eigen::Matrix3d turn = predicted.linear() * last.linear().transpose();
    predicted.linear() =
        Eigen::AngleAxisd(std::atan2(turn(1, 0) - turn(0, 1), turn(0, 0) + turn(1, 1)),
                          Eigen::Vector3d::UnitZ()) *
        last.linear();
    return predicted;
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
        {kFineToleranceVoxels * options_.voxel_m, kFineIterations, options_.is_planar})};
    // An open field has nothing but its ground to go by.
    fit.overlap = overlap_with_map(
        points_at(cloud, input.structure.empty() ? input.sample : input.structure, kOverlapPoints),
        map_, fit.T_world_scan);
    return fit;
}

ScanTracker::Fit ScanTracker::fit_from(const TrackerInput& input, const Pose& guess,
                                       double sweep_share) {
    const MapAlignment rough = align_to_map(
        points_at(deskewed_at(input, guess, sweep_share), input.sample, kRoughPoints), map_, guess,
        {kRoughToleranceVoxels * options_.voxel_m, kRoughIterations, options_.is_planar});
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
        points_at(input.sweep.cloud, input.structure, kOverlapPoints),
        turning_upright(has_grounds ? *input.up : world_up), std::move(recent),
        last.T_world_scan * turning_upright(has_grounds ? *last.up : world_up).inverse(),
        options_.voxel_m);
    Fit fit = fit_from(input, found.T_world_scan, sweep_share);
    fit.has_rival = found.has_rival;
    return fit;
}

ScanTracker::Fit ScanTracker::locate(const TrackerInput& input, const Pose& predicted,
                                     double sweep_share) {
    Fit best = fit_from(input, predicted, sweep_share);
    if (velocity_ &&
        (best.T_world_scan.translation() - predicted.translation()).norm() > options_.voxel_m) {
        // Among pillars or rows, the wide tolerance can let a scan slip by one of them.
        Pose steady = best.T_world_scan;
        steady.translation() = predicted.translation();
        const Fit other = fit_finely(input, steady, sweep_share);
        if (other.closeness > kSteadyMargin * best.closeness) best = other;
    }
    const auto is_good = [&] {
        return velocity_ && best.overlap.of_all >= kGoodOverlap * typical(&TrackedScan::overlap) &&
               best.closeness >= kGoodCloseness * typical(&TrackedScan::closeness);
    };
    if (is_good()) return best;
    for (const Pose& guess :
         search_turns(points_at(input.sweep.cloud, input.sample, kTurnSearchPoints), map_,
                      scans_.back().T_world_scan, predicted, options_.is_planar)) {
        const Fit other = fit_from(input, guess, sweep_share);
        if (other.score() > kTurnMargin * best.score()) best = other;
    }
    if (is_good() || input.structure.empty()) return best;
    const Fit other = fit_globally(input, sweep_share);
    return other.score() > (velocity_ ? kGlobalMargin : kTurnMargin) * best.score() ? other : best;
}

bool ScanTracker::is_misfit(const Fit& fit) const {
    const double low = std::max(kLowOverlap, kSuspectOverlap * typical(&TrackedScan::overlap));
    return fit.overlap.of_all < kMinOverlap ||
           (fit.overlap.of_all < low && fit.overlap.of_mapped < kMinMappedOverlap);
}

void ScanTracker::restart_from(const Misfit& misfit) {
    auto scan = std::ranges::find(scans_.rbegin(), scans_.rend(), true, &TrackedScan::is_misfit);
    scan->uncertainty = UncertainStep{static_cast<int>(scans_.rend() - scan) - 1, StepFault::lost};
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
    const Fit fit = locate(second, first.T_world_scan, 0);
    if (!input || is_misfit(fit)) return first.T_world_scan;
    map_.clear();
    recent_structure_.clear();
    add_to_map(*input, first, first.T_world_scan.inverse() * fit.T_world_scan);
    return fit.T_world_scan;
}

std::optional<UncertainStep> ScanTracker::uncertainty_of(const Fit& fit,
                                                         const UncertainStep& doubt) {
    unconstrained_steps_ = fit.constraint < kMinConstraint ? unconstrained_steps_ + 1 : 0;
    if (fit.has_rival || fit.overlap.of_all < kDoubtfulOverlap * typical(&TrackedScan::overlap))
        return doubt;
    if (unconstrained_steps_ == 0) return std::nullopt;
    // A wrong speed persists, so the variances of k such steps must add up to k² times that of one.
    return UncertainStep{doubt.scan, StepFault::unconstrained,
                         doubt.deviation_m * std::sqrt(2 * unconstrained_steps_ - 1)};
}

void ScanTracker::add_to_map(const TrackerInput& input, const TrackedScan& scan, const Pose& step) {
    const Cloud cloud = transformed(deskewed(input.sweep, scaled_motion(step, scan.sweep_share)),
                                    scan.T_world_scan);
    travel_m_ += step.translation().norm();
    map_.insert(cloud, static_cast<float>(travel_m_));
    recent_structure_.push_back(points_at(cloud, input.structure));
    if (recent_structure_.size() > kGlobalSearchScans) recent_structure_.pop_front();
}

void ScanTracker::track(TrackerInput input, double interval_s) {
    TrackedScan scan{
        .sweep_share = interval_s > 0 ? std::min(input.sweep.duration_s / interval_s, 1.0) : 1,
        .up = input.up};
    if (recent_structure_.empty()) {
        scan.T_world_scan = turning_upright(input.up.value_or(Eigen::Vector3d::UnitZ()));
        if (!input.sweep.cloud.empty()) start_map(input, scan);
        scans_.push_back(scan);
        return;
    }
    scan.T_world_scan = predict(interval_s);
    const double step_m =
        (scan.T_world_scan.translation() - scans_.back().T_world_scan.translation()).norm();
    const UncertainStep doubt{static_cast<int>(scans_.size()), StepFault::doubtful,
                              std::max(step_m, options_.voxel_m), kDoubtfulRad};
    scan.uncertainty = doubt;
    if (input.sweep.cloud.empty()) {
        scans_.push_back(scan);
        return;
    }
    const auto locate_scan = [&] {
        return locate(input,
                      skewed_start_ ? deskew_map(input, scan.sweep_share) : scan.T_world_scan,
                      scan.sweep_share);
    };
    Fit fit = locate_scan();
    if (is_misfit(fit) && misfit_) {
        // Two scans in a row do not fit, so the map starts anew from the first of them.
        restart_from(*misfit_);
        scan.T_world_scan = predict(interval_s);
        fit = locate_scan();
    }
    misfit_.reset();
    scan.overlap = fit.overlap.of_all;
    scan.closeness = fit.closeness;
    scan.is_misfit = is_misfit(fit);
    if (scan.is_misfit) {
        misfit_ = Misfit{std::move(input), fit.T_world_scan};
    } else {
        scan.uncertainty = uncertainty_of(fit, doubt);
        scan.T_world_scan = fit.T_world_scan;
        velocity_ = scans_.back().T_world_scan.inverse() * scan.T_world_scan;
        velocity_interval_s_ = interval_s;
        recent_fits_.push_back(scan);
        if (recent_fits_.size() > kTypicalScans) recent_fits_.pop_front();
        add_to_map(input, scan, *velocity_);
    }
    scans_.push_back(scan);
}

}  // namespace loopscope
