#include "core/registration/nicp_2d.h"

#include <algorithm>
#include <cmath>

namespace loopscope {
namespace {

constexpr float kNormalRadiusM = 2;
constexpr float kOverlapM = 0.5F;
constexpr float kFinestScaleM = 0.3F;
constexpr float kScaleDecay = 0.8F;
constexpr std::size_t kMostSourcePoints = 600;
constexpr double kDamping = 1e-4;  // keeps a corridor's free axis where the guess put it

Cloud2 evenly_thinned(const Cloud2& cloud) {
    const std::size_t count = std::min(cloud.size(), kMostSourcePoints);
    Cloud2 thinned(count);
    for (std::size_t i = 0; i < count; ++i) thinned[i] = cloud[i * cloud.size() / count];
    return thinned;
}

/// Applies a step (x, y, radians) on the left.
Pose2 stepped(const Pose2& pose, const Eigen::Vector3d& step) {
    return to_planar(to_pose({step.x(), step.y(), to_degrees(step.z())}) * to_pose(pose));
}

}  // namespace

Nicp2d::Nicp2d(Cloud2 target)
    : target_(std::move(target)),
      tree_(target_),
      information_(target_.size(), Eigen::Matrix2f::Zero()) {}

const Eigen::Matrix2f& Nicp2d::information(std::size_t index) {
    Eigen::Matrix2f& information = information_[index];
    if (information.trace() > 0) return information;

    tree_.within(target_[index], kNormalRadiusM, neighbours_);
    Eigen::Vector2f sum = Eigen::Vector2f::Zero();
    Eigen::Matrix2f products = Eigen::Matrix2f::Zero();
    for (const auto& [neighbour, squared_m2] : neighbours_) {
        const Eigen::Vector2f offset = target_[neighbour] - target_[index];
        sum += offset;
        products += offset * offset.transpose();
    }
    const auto count = static_cast<float>(neighbours_.size());
    const Eigen::Matrix2f spread = products / count - sum * sum.transpose() / (count * count) +
                                   0.002F * Eigen::Matrix2f::Identity();
    // The adjugate swaps the eigenvalues, so across a line it is large and along it near zero.
    information << spread(1, 1), -spread(0, 1), -spread(1, 0), spread(0, 0);
    information /= spread.trace();
    return information;
}

NicpResult Nicp2d::align(const Cloud2& source, const Pose2& guess, const NicpOptions& options) {
    const Cloud2 sample = evenly_thinned(source);
    const auto reach_m = static_cast<float>(options.reach_m);
    float scale_m = std::max(reach_m / 2, kFinestScaleM);
    NicpResult result{guess};
    for (int iteration = 0; iteration < options.iterations; ++iteration) {
        Eigen::Matrix3d hessian = Eigen::Matrix3d::Zero();
        Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
        for (const Eigen::Vector2f& point : transformed(sample, result.T_target_source)) {
            const auto [index, squared_m2] = tree_.nearest(point);
            if (squared_m2 > reach_m * reach_m) continue;
            const float fade = options.robust ? 1 / (1 + squared_m2 / (scale_m * scale_m)) : 1;
            Eigen::Matrix<float, 2, 3> jacobian;
            jacobian << 1, 0, -point.y(), 0, 1, point.x();
            const Eigen::Matrix<float, 3, 2> weighted =
                jacobian.transpose() * (fade * fade * information(index));  // Geman-McClure
            hessian += (weighted * jacobian).cast<double>();
            gradient += (weighted * (point - target_[index])).cast<double>();
        }
        hessian.diagonal().array() += kDamping * (hessian(0, 0) + hessian(1, 1)) + 1e-6;
        const Eigen::Vector3d step = -hessian.inverse() * gradient;
        result.T_target_source = stepped(result.T_target_source, step);

        const bool settled = step.head<2>().norm() < 5e-3 && std::abs(step.z()) < 2e-4;
        if (settled && (!options.robust || scale_m == kFinestScaleM)) break;
        // Narrowing waits while the cloud is still sliding into place.
        if (step.head<2>().norm() < 0.1 * scale_m) {
            scale_m = std::max(kFinestScaleM, scale_m * (settled ? 0.5F : kScaleDecay));
        }
    }
    judge_fit(sample, result);
    return result;
}

void Nicp2d::judge_fit(const Cloud2& sample, NicpResult& result) {
    Eigen::Matrix2d hold = Eigen::Matrix2d::Zero();
    for (const Eigen::Vector2f& point : transformed(sample, result.T_target_source)) {
        const auto [index, squared_m2] = tree_.nearest(point);
        result.mean_squared_m2 += squared_m2 / static_cast<double>(sample.size());
        if (squared_m2 >= kOverlapM * kOverlapM) continue;
        result.inlier_share += 1 / static_cast<double>(sample.size());
        hold += information(index).cast<double>();
    }
    // The eigenvalues of a symmetric 2×2 matrix are its mean diagonal ± this.
    const double half_gap = std::hypot((hold(0, 0) - hold(1, 1)) / 2, hold(0, 1));
    result.constraint = (hold.trace() / 2 - half_gap) / std::max(hold.trace() / 2 + half_gap, 1e-9);
    result.weak_axis_deg = to_degrees(std::atan2(2 * hold(0, 1), hold(0, 0) - hold(1, 1))) / 2 + 90;
}

}  // namespace loopscope
