#include "core/mapping/odometry/step_fusion.h"

#include <utility>

namespace loopscope {
namespace {

constexpr double kFaultDeviations = 6;
// However closely the two agree elsewhere, smaller differences are no fault.
constexpr double kMinFaultVoxels = 2;
constexpr double kMinFaultRad = to_radians(3);
constexpr double kMinFaultShare = 0.4;  // This is a share of the step's length.
// A fit that is this many times less certain than usual, as in a doorway, gets a weight of its own.
constexpr double kPoorFitFactor = 2.5;
// With less weight than this, the odometry does not measure that part at all, as wheels do no tilt.
constexpr double kMinUsefulWeight = 1e-3;
// At a high rate of scans, a stall shows only in the sum of a few steps.
constexpr std::size_t kSummedSteps = 40;
// No single step rises by more than a tall storey.
constexpr double kMaxStepRiseM = 5;

/// How far the two may differ in each part of this step before the odometry is at fault.
StepParts fault_limits(const StepPair& step, const OdometryErrors& errors) {
    StepParts limits;
    for (const auto part : kStepParts)
        limits.*part =
            kFaultDeviations * std::max(errors.step_deviations.*part, step.scan_deviations.*part);
    return limits;
}

StepParts weights_for(const StepPair& step, const OdometryErrors& errors) {
    StepParts weights = errors.weights;
    for (const auto part : kStepParts) {
        const double own = step.scan_deviations.*part;

        if (errors.scan_deviations.*part > 0 &&
            own > kPoorFitFactor * errors.scan_deviations.*part &&
            errors.weights.*part > kMinUsefulWeight)
            weights.*part =
                std::max(weights.*part, 1 / (1 + std::pow(errors.step_deviations.*part / own, 2)));
    }
    return weights;
}

}  // namespace

std::size_t StepFusion::steps_to_slip(const StepPair& step, const Motion& difference,
                                      double limit_m) {
    const Eigen::Vector2d apart_m = difference.shift.head<2>();
    if (apart_m.norm() <= kMinFaultShare * step.by_scans.length_m()) {
        // One step that agrees, as noise can make it, does not end a slip.
        if (!std::exchange(was_slipping_, false)) recent_differences_m_.clear();
        if (!recent_differences_m_.empty()) recent_differences_m_.push_front(apart_m);
        return 0;
    }
    was_slipping_ = true;
    recent_differences_m_.push_front(apart_m);
    recent_differences_m_.resize(std::min(recent_differences_m_.size(), kSummedSteps));
    Eigen::Vector2d sum_m = Eigen::Vector2d::Zero();
    for (std::size_t count = 1; count <= recent_differences_m_.size(); ++count) {
        sum_m += recent_differences_m_[count - 1];
        if (sum_m.norm() > std::max(std::sqrt(count) * limit_m, kMinFaultVoxels * options_.voxel_m))
            return count;
    }
    return 0;
}

FusedStep StepFusion::fuse(const StepPair& step, const OdometryErrors& errors) {
    FusedStep fused{step.by_scans,
                    errors.calibration.applied_to(step.by_odometry, step.odometry_up)};
    Motion& difference = fused.difference;
    difference.turn -= step.by_scans.turn;
    difference.shift -= step.by_scans.shift;
    const double rise_m = difference.shift.z();
    const StepParts limits = fault_limits(step, errors);
    const std::size_t slipped = steps_to_slip(step, difference, limits.horizontal);
    // An odometry that stalls or slips may still know its heading, but one that jumps knows
    // nothing.
    const bool jumps = std::abs(difference.turn.z()) > std::max(limits.yaw, kMinFaultRad) ||
                       std::abs(rise_m) > kMaxStepRiseM ||
                       (slipped == 1 && difference.length_m() > 2 * step.by_scans.length_m());
    fused.is_fault = jumps || slipped > 0;
    fused.earlier_faults = std::max<std::size_t>(slipped, 1) - 1;

    // One that has frozen neither moves nor turns.
    const bool is_frozen = was_slipping_ &&
                           step.by_odometry.length_m() < step.by_scans.length_m() / 2 &&
                           step.by_odometry.turn.norm() < step.by_scans.turn.norm() / 2;
    StepParts weights = jumps || is_frozen ? StepParts() : weights_for(step, errors);
    if (fused.is_fault) weights.horizontal = weights.vertical = 0;
    if (is_planar(options_.kind)) {
        weights.tilt = 1;
    } else {
        if (difference.turn.head<2>().norm() > std::max(limits.tilt, kMinFaultRad))
            weights.tilt = 0;
        if (std::abs(rise_m) > limits.vertical) weights.vertical = 0;
        // In a lift the scans move with the sensor, so a climb that only the odometry saw is real.
        // A flat odometry on a hill, or a tilted one, claims no climb of its own.
        const double claimed_m =
            jumps ? 0
                  : std::clamp(step.odometry_rise_m, std::min(rise_m, 0.0), std::max(rise_m, 0.0));
        fused.unseen_rises_m = unseen_climbs_.add((1 - weights.vertical) * claimed_m,
                                                  step.by_scans.shift.head<2>().norm());
    }
    fused.motion.turn +=
        Eigen::Vector3d(weights.tilt, weights.tilt, weights.yaw).cwiseProduct(difference.turn);
    fused.motion.shift += Eigen::Vector3d(weights.horizontal, weights.horizontal, weights.vertical)
                              .cwiseProduct(difference.shift);
    return fused;
}

}  // namespace loopscope
