#include "core/mapping/odometry/wild_rows.h"

#include "core/base/statistics.h"

namespace loopscope {

std::vector<int> repair_wild_rows(std::vector<Pose>& poses) {
    constexpr double kWildFactor = 5;
    constexpr double kMinWildM = 2;
    const auto apart_m = [&](int a, int b) {
        return (poses[a].translation() - poses[b].translation()).norm();
    };
    const int count = static_cast<int>(poses.size());
    std::vector<double> steps_m;
    for (int scan = 1; scan < count; ++scan) steps_m.push_back(apart_m(scan - 1, scan));
    const double limit_m = std::max(kMinWildM, kWildFactor * quantile(std::move(steps_m), 0.9));
    std::vector<int> repaired;
    for (int scan = 1; scan + 1 < count; ++scan) {
        if (std::min(apart_m(scan - 1, scan), apart_m(scan, scan + 1)) <=
            std::max(limit_m, 2 * apart_m(scan - 1, scan + 1)))
            continue;
        poses[scan] = interpolate(poses[scan - 1], poses[scan + 1], 0.5);
        repaired.push_back(scan);
    }
    return repaired;
}

}  // namespace loopscope
