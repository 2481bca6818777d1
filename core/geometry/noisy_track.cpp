#include "core/geometry/noisy_track.h"

#include "core/base/statistics.h"

namespace loopscope {

double jitter_m(const std::vector<Pose>& poses) {
    std::vector<double> jerks_m;
    for (std::size_t i = 3; i < poses.size(); ++i)
        jerks_m.push_back((poses[i].translation() - 3 * poses[i - 1].translation() +
                           3 * poses[i - 2].translation() - poses[i - 3].translation())
                              .head<2>()
                              .norm());
    // A third difference has 20 times the variance, and its length is Rayleigh-distributed.
    return median(std::move(jerks_m)) / std::sqrt(20 * std::log(4.0));
}

std::vector<Pose> steadied(std::vector<Pose> poses, double deviation_m) {
    constexpr double kAllowedDeviations = 3;
    if (poses.empty()) return poses;
    const Eigen::Vector3d origin = poses[0].translation();
    std::vector<Eigen::Vector3d> sums = {Eigen::Vector3d::Zero()};
    for (const Pose& pose : poses) sums.emplace_back(sums.back() + pose.translation() - origin);
    for (std::size_t i = 0; i < poses.size(); ++i) {
        // This is Lepski's rule: the window doubles until its mean leaves the last one's interval.
        Eigen::Vector3d mean = sums[i + 1] - sums[i];
        for (std::size_t half = 1; half <= i && i + half < poses.size(); half *= 2) {
            const Eigen::Vector3d wider = (sums[i + half + 1] - sums[i - half]) / (2 * half + 1);
            if ((wider - mean).head<2>().norm() >
                kAllowedDeviations * deviation_m / std::sqrt(half))
                break;
            mean = wider;
        }
        poses[i].translation() = origin + mean;
    }
    return poses;
}

}  // namespace loopscope
