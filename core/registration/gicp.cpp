#include "core/registration/gicp.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <array>

#include "core/geometry/scan_kind.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr std::size_t kNormalNeighbours = 10;
constexpr std::size_t kFlatNeighbours = 5;
constexpr float kFlatness =
    0.01F;  // A point's variance along its normal, against 1 within its plane.
constexpr float kNormalSteps = 511;  // Each component of a normal is kept in 10 bits.
constexpr std::size_t kMinPairs = 10;
constexpr double kSettledM = 2e-3;
constexpr double kSettledRad = 2e-4;

std::vector<Eigen::Vector3f> thinned_positions(std::span<const Point> points, double voxel_m) {
    std::vector<Eigen::Vector3f> positions;
    for (const Point& point : voxel_filter(points, voxel_m))
        positions.emplace_back(point.x, point.y, point.z);
    return positions;
}

/// The normal equations of one Gauss-Newton step. The unknowns are a small rotation and then a
/// translation, both in the target's frame.
struct NormalEquations {
    Matrix6 hessian = Matrix6::Zero();
    Vector6 gradient = Vector6::Zero();
    std::size_t pairs = 0;
};

NormalEquations linearise(const GicpCloud& source, const GicpCloud& target, const Pose& pose,
                          const GicpOptions& options) {
    const Eigen::Matrix3f rotation = pose.linear().cast<float>();
    const Eigen::Vector3f shift = pose.translation().cast<float>();
    const auto squared_reach_m2 = static_cast<float>(options.reach_m * options.reach_m);
    const std::size_t size = source.points().size();
    const std::size_t count = std::min(size, options.max_points);
    NormalEquations sums;
    for (std::size_t sample = 0; sample < count; ++sample) {
        const std::size_t index = sample * size / count;
        const Eigen::Vector3f moved = rotation * source.points()[index] + shift;
        const auto nearest = target.tree().nearest(moved);
        if (nearest.squared_m2 > squared_reach_m2) continue;
        const Eigen::Vector3f own = rotation * source.normal(index);
        const Eigen::Vector3f other = target.normal(nearest.index);
        const Eigen::Matrix3f covariance =
            2 * Eigen::Matrix3f::Identity() -
            (1 - kFlatness) * (own * own.transpose() + other * other.transpose());
        Eigen::Matrix3f information = covariance.inverse();
        const Eigen::Vector3f residual = moved - target.points()[nearest.index];
        information /= 1 + residual.dot(information * residual) / squared_reach_m2;

        Eigen::Matrix<float, 3, 6> jacobian;
        jacobian << 0, moved.z(), -moved.y(), 1, 0, 0, -moved.z(), 0, moved.x(), 0, 1, 0, moved.y(),
            -moved.x(), 0, 0, 0, 1;
        const Eigen::Matrix<float, 6, 3> weighted = jacobian.transpose() * information;
        sums.hessian += (weighted * jacobian).cast<double>();
        sums.gradient += (weighted * residual).cast<double>();
        ++sums.pairs;
    }
    return sums;
}

}  // namespace

GicpCloud::GicpCloud(std::span<const Point> points, double voxel_m)
    : is_flat_(is_flat(points)),
      points_(thinned_positions(points, voxel_m)),
      tree_(points_),
      packed_normals_(points_.size()) {}

std::size_t GicpCloud::bytes() const {
    constexpr std::size_t kBytesAPoint = 32;  // This includes its share of the tree.
    return points_.size() * kBytesAPoint;
}

Eigen::Vector3f GicpCloud::normal(std::size_t index) const {
    // Two threads may compute the same normal. They then store the same bits.
    std::uint32_t packed = packed_normals_[index].load(std::memory_order_relaxed);
    if (packed == 0) {
        std::array<std::uint32_t, kNormalNeighbours> neighbours{};
        const std::size_t count = tree_.nearest_several(
            points_[index],
            std::span(neighbours).first(is_flat_ ? kFlatNeighbours : kNormalNeighbours));
        Eigen::Vector3f sum = Eigen::Vector3f::Zero();
        Eigen::Matrix3f squares = Eigen::Matrix3f::Zero();
        for (const std::uint32_t neighbour : std::span(neighbours).first(count)) {
            const Eigen::Vector3f offset = points_[neighbour] - points_[index];
            sum += offset;
            squares += offset * offset.transpose();
        }
        if (is_flat_) squares(2, 2) += squares.trace();
        Eigen::SelfAdjointEigenSolver<Eigen::Matrix3f> solver;
        solver.computeDirect(squares - sum * sum.transpose() / static_cast<float>(count));
        packed = 1;
        for (int axis = 0; axis < 3; ++axis)
            packed = packed << 10 | (static_cast<std::uint32_t>(std::lround(
                                         (solver.eigenvectors()(axis, 0) + 1) * kNormalSteps)) &
                                     1023);
        packed_normals_[index].store(packed, std::memory_order_relaxed);
    }
    const auto component = [&](int shift) {
        return static_cast<float>(packed >> shift & 1023) - kNormalSteps;
    };
    return Eigen::Vector3f(component(20), component(10), component(0)).normalized();
}

GicpResult align_gicp(const GicpCloud& source, const GicpCloud& target, const Pose& guess,
                      const GicpOptions& options, const Job& job) {
    GicpResult result{guess, true};
    for (int iteration = 0; iteration < options.iterations; ++iteration) {
        job.throw_if_cancelled();
        const NormalEquations sums = linearise(source, target, result.T_target_source, options);
        if (sums.pairs < kMinPairs) return {guess};
        const Vector6 step = -(sums.hessian + 1e-3 * Matrix6::Identity()).inverse() * sums.gradient;
        if (!step.allFinite()) return {guess};
        result.T_target_source =
            Eigen::Translation3d(step.tail<3>()) *
            Eigen::Quaterniond(1, step[0] / 2, step[1] / 2, step[2] / 2).normalized() *
            result.T_target_source;

        if (step.tail<3>().norm() < kSettledM && step.head<3>().norm() < kSettledRad) break;
    }
    return result;
}

}  // namespace loopscope
