#include "core/mapping/joint_odometry.h"

namespace loopscope {

JointOdometry::JointOdometry(std::vector<ScanOdometry> of_sessions)
    : sessions(std::move(of_sessions)) {
    if (std::ranges::any_of(sessions, [](const ScanOdometry& one) { return one.poses.empty(); }))
        return;
    heading = {0, 0};
    for (const ScanOdometry& session : sessions) {
        heading = {std::max(heading.walk_rad, session.heading.walk_rad),
                   std::max(heading.steady_rad_per_km, session.heading.steady_rad_per_km)};
        const int first = numbers.first_query = static_cast<int>(poses.size());
        if (first > 0) uncertain_steps.push_back({first, StepFault::lost});
        for (UncertainStep step : session.uncertain_steps) {
            step.scan += first;
            uncertain_steps.push_back(step);
        }
        poses.insert(poses.end(), session.poses.begin(), session.poses.end());
    }
    if (sessions.front().is_cloud) cloud_poses = static_cast<int>(sessions.front().poses.size());
    numbers.scans = static_cast<int>(poses.size());
}

std::vector<Pose> JointOdometry::given_poses() const {
    std::vector<Pose> given;
    for (const ScanOdometry& session : sessions) {
        const std::vector<Pose>& own =
            session.report.given.empty() ? session.poses : session.report.given;
        given.insert(given.end(), own.begin(), own.end());
    }
    return given;
}

}  // namespace loopscope
