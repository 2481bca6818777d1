#include "core/study/joint_odometry.h"

namespace loopscope {

JointOdometry::JointOdometry(const Drive& drive, const Drive* map) {
    if (!drive.has_trajectory() || (map != nullptr && !map->has_trajectory())) return;
    for (const Drive* one : {map, &drive}) {
        if (one == nullptr) continue;
        first_query = static_cast<int>(poses.size());
        if (first_query > 0) uncertain_steps.push_back({first_query, StepFault::lost});
        for (UncertainStep step : one->uncertain_steps) {
            step.scan += first_query;
            uncertain_steps.push_back(step);
        }
        const std::vector<Pose>& own = one->odometry.empty() ? one->poses : one->odometry;
        poses.insert(poses.end(), own.begin(), own.end());
    }
}

}  // namespace loopscope
