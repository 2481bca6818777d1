#include "core/mapping/odometry/odometry_errors.h"

#include <Eigen/Cholesky>

#include "core/base/statistics.h"

namespace loopscope {
namespace {

// A scan's error against its local map cancels in the next step. So errors are compared over
// stretches, in which only those remain that add up.
constexpr int kStretchSteps = 16;
constexpr double kStretchVoxels = 20;
constexpr std::size_t kMinStretches = 3;

// The median length of a standard normal vector, in one and in two dimensions.
constexpr double kMedianNorm1 = 0.674;
constexpr double kMedianNorm2 = 1.177;

/// What scan matching gets wrong by itself.
struct ScanErrors {
    double correlation;  // Its drift is this many times what independent points would give.
    double scale;
    double turn_scale;
    double pull_rad_per_m;
};

constexpr ScanErrors kOfClouds{2.4, 0.005, 0.003, to_radians(3) / 1000};
// All points of an image's pixel share one error, and a step is drawn towards whole pixels.
constexpr ScanErrors kOfImages{10, 0.025, 0.04, to_radians(15) / 1000};

struct Stretch {
    Motion by_scans;
    Motion by_odometry;
    double length_m = 0;
    int steps = 0;
};

std::vector<Stretch> firm_stretches(std::span<const StepPair> steps, double voxel_m) {
    std::vector<Stretch> stretches(1);
    for (const StepPair& step : steps) {
        if (!step.is_firm) continue;
        Stretch& last = stretches.back();
        last.by_scans.turn += step.by_scans.turn;
        last.by_scans.shift += step.by_scans.shift;
        last.by_odometry.turn += step.by_odometry.turn;
        last.by_odometry.shift += step.by_odometry.shift;
        last.length_m += step.by_odometry.length_m();
        if (++last.steps >= kStretchSteps &&
            last.by_scans.shift.head<2>().norm() >= kStretchVoxels * voxel_m / 2)
            stretches.emplace_back();
    }
    stretches.pop_back();
    return stretches;
}

template <typename Item, typename Figure>
double median_of(const std::vector<Item>& items, const Figure& figure) {
    std::vector<double> figures(items.size());
    std::ranges::transform(items, figures.begin(), figure);
    return median(std::move(figures));
}

/// The scale is a median, and the heading's two errors are fitted under Cauchy's weights.
Calibration fit_calibration(const std::vector<Stretch>& stretches) {
    constexpr int kReweightings = 8;
    static constexpr double kMaxScale = 100;  // An odometry that never moves has no scale.
    Calibration fit{median_of(stretches, [](const Stretch& one) {
        return std::min(one.by_scans.shift.head<2>().norm() /
                            std::max(one.by_odometry.shift.head<2>().norm(), 1e-9),
                        kMaxScale);
    })};
    const auto misfit_rad = [&](const Stretch& one) {
        return std::abs(one.by_scans.turn.z() - fit.turn_scale * one.by_odometry.turn.z() -
                        fit.pull_rad_per_m * fit.scale * one.length_m);
    };
    for (int round = 0; round < kReweightings; ++round) {
        const double usual_rad = 3 * median_of(stretches, misfit_rad) + 1e-6;
        // The ridge keeps the turn scale at 1 on a drive that hardly turns.
        Eigen::Matrix2d normal = Eigen::Vector2d(0.1, 1e-6).asDiagonal();
        Eigen::Vector2d sums = Eigen::Vector2d::Zero();
        for (const Stretch& one : stretches) {
            const Eigen::Vector2d causes(one.by_odometry.turn.z(), fit.scale * one.length_m);
            const double weight = 1 / (1 + std::pow(misfit_rad(one) / usual_rad, 2));
            normal += weight * causes * causes.transpose();
            sums += weight * causes * (one.by_scans.turn.z() - one.by_odometry.turn.z());
        }
        const Eigen::Vector2d errors = normal.ldlt().solve(sums);
        fit.turn_scale = 1 + errors[0];
        fit.pull_rad_per_m = errors[1];
    }
    return fit;
}

/// Fades out an error that is no larger than the scans' own.
double beyond(double error, double own) {
    return error / (1 + std::pow(own / std::max(std::abs(error), 1e-12), 4));
}

/// The standard deviation along one axis of each part of these differences.
StepParts deviations_of(const std::vector<Motion>& differences) {
    const auto in_plane = [&](Eigen::Vector3d Motion::*part) {
        return median_of(differences,
                         [&](const Motion& one) { return (one.*part).head<2>().norm(); }) /
               kMedianNorm2;
    };
    const auto upright = [&](Eigen::Vector3d Motion::*part) {
        return median_of(differences,
                         [&](const Motion& one) { return std::abs((one.*part).z()); }) /
               kMedianNorm1;
    };
    return {in_plane(&Motion::turn), upright(&Motion::turn), in_plane(&Motion::shift),
            upright(&Motion::shift)};
}

/// If the two drift apart by no more than the scans' own error, the odometry is the better sensor.
/// The best weight is the ratio of the variances. It is squared, since the scans' is only a model.
double weight_for(double apart, double of_scans) {
    return apart > of_scans ? std::pow(of_scans / apart, 4) : 1;
}

}  // namespace

Motion::Motion(const Pose& T_world_from, const Pose& step)
    : turn(T_world_from.linear() * rotation_vector_of(step.linear())),
      shift(T_world_from.linear() * step.translation()) {}

Pose Motion::step_from(const Pose& T_world_from) const {
    const Eigen::Matrix3d back = T_world_from.linear().transpose();
    Pose step(rotation_about(back * turn));
    step.translation() = back * shift;
    return step;
}

Motion Calibration::applied_to(Motion motion, const Eigen::Vector3d& up) const {
    motion.shift *= scale;
    motion.turn +=
        ((turn_scale - 1) * motion.turn.dot(up) + pull_rad_per_m * motion.length_m()) * up;
    return motion;
}

StepParts scan_deviations_of(const Vector6& variances, const TrackerOptions& options) {
    const double factor = (options.kind == ScanKind::image ? kOfImages : kOfClouds).correlation;
    constexpr double kTiltShare = 0.8;  // The ground holds the tilt in every scan.
    return {kTiltShare * factor * std::sqrt(variances.head<2>().mean()),
            factor * std::sqrt(variances[2]), factor * std::sqrt(variances.segment<2>(3).mean()),
            factor * std::sqrt(variances[5])};
}

OdometryErrors measure_errors(std::span<const StepPair> steps, const TrackerOptions& options) {
    const ScanErrors& own = options.kind == ScanKind::image ? kOfImages : kOfClouds;
    const std::vector<Stretch> stretches = firm_stretches(steps, options.voxel_m);
    OdometryErrors errors;
    Calibration fit;
    if (stretches.size() >= kMinStretches) fit = fit_calibration(stretches);
    errors.calibration = {1 + beyond(fit.scale - 1, own.scale),
                          1 + beyond(fit.turn_scale - 1, own.turn_scale),
                          beyond(fit.pull_rad_per_m, own.pull_rad_per_m)};

    std::vector<Motion> differences;
    std::vector<StepParts> of_scans;
    for (const StepPair& step : steps) {
        if (!step.is_firm) continue;
        Motion& difference =
            differences.emplace_back(fit.applied_to(step.by_odometry, step.odometry_up));
        difference.turn -= step.by_scans.turn;
        difference.shift -= step.by_scans.shift;
        of_scans.push_back(step.scan_deviations);
    }
    errors.step_deviations = deviations_of(differences);
    for (const auto part : kStepParts) errors.scan_deviations.*part = median_of(of_scans, part);

    // Wheels slip in bursts that a median hides, and a flat scan's error is large but cancels in
    // the next step. A mix of the two drifts more than the scans do, so the odometry is only their
    // prior.
    if (stretches.size() >= kMinStretches && options.kind != ScanKind::flat) {
        std::vector<Motion> drifts;
        auto difference = differences.begin();
        for (const Stretch& stretch : stretches) {
            Motion& drift = drifts.emplace_back();
            for (int i = 0; i < stretch.steps; ++i, ++difference) {
                drift.turn += difference->turn / std::sqrt(stretch.steps);
                drift.shift += difference->shift / std::sqrt(stretch.steps);
            }
        }
        const StepParts apart = deviations_of(drifts);
        for (const auto part : kStepParts)
            errors.weights.*part = weight_for(apart.*part, errors.scan_deviations.*part);
    }
    if (is_planar(options.kind)) errors.weights.tilt = errors.weights.vertical = 1;
    return errors;
}

}  // namespace loopscope
