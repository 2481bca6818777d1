#include "core/mapping/odometry/map_alignment.h"

#include <algorithm>
#include <cmath>

namespace loopscope {
namespace {

constexpr double kLeverVoxels = 20;   // A rotation counts as the motion of a point this far away.
constexpr double kPriorPoints = 0.1;  // The prior weighs as much as this many points.
constexpr double kFixedInformation = 1e12;
constexpr double kSettledShare =
    0.02;  // The iteration ends at a step of this share of the tolerance.

struct WeightedSums {
    double weights = 0;
    double squares_m2 = 0;
};

/// The unknowns are a small rotation about the sensor and then a translation, along the world's
/// axes.
WeightedSums add_points(const Cloud& points, LocalMap& map, const Pose& pose, float tolerance_m,
                        Matrix6& hessian, Vector6& gradient) {
    const Eigen::Matrix3f rotation = pose.linear().cast<float>();
    const Eigen::Vector3f sensor = pose.translation().cast<float>();
    Eigen::Matrix3f turn_turn = Eigen::Matrix3f::Zero();
    Eigen::Matrix3f turn_shift = Eigen::Matrix3f::Zero();
    Eigen::Matrix3f shift_shift = Eigen::Matrix3f::Zero();
    WeightedSums sums;
    for (const Point& point : points) {
        const Eigen::Vector3f arm = rotation * Eigen::Vector3f(point.x, point.y, point.z);
        const Surfel* surfel = map.nearest(arm + sensor);
        if (surfel == nullptr) continue;
        const Eigen::Vector3f residual = arm + (sensor - surfel->position);
        const Eigen::Vector3f pull = surfel->information * residual;
        // This is the Geman-McClure weight.
        const float root = 1 / (1 + residual.dot(pull) / (tolerance_m * tolerance_m));
        sums.weights += root * root;
        sums.squares_m2 += root * root * residual.dot(pull);
        const Eigen::Matrix3f information = root * root * surfel->information;
        Eigen::Matrix3f cross;
        cross << 0, -arm.z(), arm.y(), arm.z(), 0, -arm.x(), -arm.y(), arm.x(), 0;
        const Eigen::Matrix3f mixed = cross * information;
        turn_turn -= mixed * cross;
        turn_shift += mixed;
        shift_shift += information;
        gradient.head<3>() += (root * root * arm.cross(pull)).cast<double>();
        gradient.tail<3>() += (root * root * pull).cast<double>();
    }
    hessian.topLeftCorner<3, 3>() += turn_turn.cast<double>();
    hessian.topRightCorner<3, 3>() += turn_shift.cast<double>();
    hessian.bottomLeftCorner<3, 3>() += turn_shift.transpose().cast<double>();
    hessian.bottomRightCorner<3, 3>() += shift_shift.cast<double>();
    return sums;
}

double weakest_over_strongest(const Eigen::Matrix2d& information) {
    const double mean = information.trace() / 2;
    const double spread =
        std::hypot((information(0, 0) - information(1, 1)) / 2, information(0, 1));
    return mean > 0 ? (mean - spread) / (mean + spread) : 0;
}

}  // namespace

MapAlignment align_to_map(const Cloud& points, LocalMap& map, const Pose& guess,
                          const AlignmentOptions& options) {
    const double lever_m = kLeverVoxels * map.voxel_m();
    Vector6 prior;
    prior << Eigen::Vector3d::Constant(lever_m * lever_m), Eigen::Vector3d::Ones();
    prior *= kPriorPoints;
    if (options.is_planar) prior[0] = prior[1] = prior[5] = kFixedInformation;

    MapAlignment result{guess};
    Pose& pose = result.T_world_scan;
    Vector6 moved = Vector6::Zero();
    for (int iteration = 0; iteration < options.iterations; ++iteration) {
        Matrix6 hessian = Matrix6::Zero();
        Vector6 gradient = prior.cwiseProduct(moved);
        const WeightedSums sums = add_points(
            points, map, pose, static_cast<float>(options.tolerance_m), hessian, gradient);
        const double inliers = std::max(sums.weights, 1.0);
        result.closeness =
            sums.weights / static_cast<double>(std::max<std::size_t>(points.size(), 1));
        result.constraint = weakest_over_strongest(hessian.block<2, 2>(3, 3));
        const double strong_rad = std::atan2(2 * hessian(3, 4), hessian(3, 3) - hessian(4, 4)) / 2;
        result.weak_axis = {-std::sin(strong_rad), std::cos(strong_rad), 0};
        hessian.diagonal() += prior;
        const Matrix6 inverse = hessian.inverse();
        result.variances = sums.squares_m2 / inliers * inverse.diagonal();
        const Vector6 step = -inverse * gradient;
        if (!step.allFinite()) break;
        moved += step;
        pose.linear() = (Eigen::Quaterniond(1, step[0] / 2, step[1] / 2, step[2] / 2) *
                         Eigen::Quaterniond(pose.linear()))
                            .normalized()
                            .toRotationMatrix();
        pose.translation() += step.tail<3>();
        if (step.tail<3>().norm() + lever_m * step.head<3>().norm() <
            kSettledShare * options.tolerance_m)
            break;
    }
    return result;
}

InlierShare inliers_in_map(const Cloud& points, LocalMap& map, const Pose& T_world_scan) {
    const Eigen::Isometry3f pose = T_world_scan.cast<float>();
    double mapped = 0;
    double near = 0;
    for (const Point& point : points) {
        const Eigen::Vector3f place = pose * Eigen::Vector3f(point.x, point.y, point.z);
        const Surfel* surfel = map.nearest(place);
        if (surfel == nullptr) continue;
        mapped += 1;
        near += (surfel->position - place).norm() <= map.voxel_m() ? 1 : 0;
    }
    return near == 0 ? InlierShare()
                     : InlierShare{near / static_cast<double>(points.size()), near / mapped};
}

}  // namespace loopscope
