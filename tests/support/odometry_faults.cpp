#include "tests/support/odometry_faults.h"

#include <fmt/format.h>

namespace loopscope::test {

OdometryFaults OdometryFaults::random(int scans, Random& random) {
    OdometryFaults faults;
    const auto any_scan = [&] { return 5 + static_cast<int>(random.below(scans - 30)); };
    if (random.chance(0.5)) faults.scale = random.uniform(0.94, 1.06);
    if (random.chance(0.5)) faults.turn_scale = random.uniform(0.94, 1.06);
    if (random.chance(0.5)) faults.pull_deg_per_m = random.uniform(-0.4, 0.4);
    if (random.chance(0.5)) faults.noise_deg = random.uniform(0, 1);
    if (random.chance(0.5)) {
        faults.stall_from = any_scan();
        faults.stall_to = faults.stall_from + 3 + static_cast<int>(random.below(17));
        faults.freezes = faults.stall_to % 2 == 0;
    }
    if (random.chance(0.5)) {
        faults.jump_at = any_scan();
        faults.jump = {random.uniform(-15, 15), random.uniform(-15, 15), random.uniform(-40, 40)};
    }
    if (random.chance(0.5)) faults.wild_row = any_scan();
    return faults;
}

std::vector<Pose> OdometryFaults::applied_to(const std::vector<Pose>& truth) const {
    Random random(1);
    std::vector<Pose> poses = {truth.front()};
    for (int scan = 1; scan < std::ssize(truth); ++scan) {
        Pose step = truth[scan - 1].inverse() * truth[scan];
        const double length_m = step.translation().head<2>().norm();
        step = step * to_pose({.yaw_deg = (turn_scale - 1) * to_planar(step).yaw_deg +
                                          pull_deg_per_m * length_m +
                                          random.noise(noise_deg * std::sqrt(length_m))});
        const bool stalls = scan > stall_from && scan <= stall_to;
        step.translation().head<2>() *= stalls ? 0.1 : scale;
        if (stalls && freezes) step.setIdentity();
        poses.push_back(poses.back() * (scan == jump_at ? step * to_pose(jump) : step));
    }
    if (wild_row >= 0) poses[wild_row].translation().x() += 700;
    return poses;
}

std::string OdometryFaults::text() const {
    return fmt::format(
        "scale {:.3f}, turn scale {:.3f}, pull {:.2f}, noise {:.2f}, stall {} to {}, jump at {}, "
        "wild row {}",
        scale, turn_scale, pull_deg_per_m, noise_deg, stall_from, stall_to, jump_at, wild_row);
}

}  // namespace loopscope::test
