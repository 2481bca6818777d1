#pragma once

#include <string>
#include <vector>

#include "core/base/random.h"
#include "core/geometry/pose.h"

namespace loopscope::test {

/// The ways in which a simulated odometry fails. By default it is exact.
struct OdometryFaults {
    /// Draws each fault with an even chance, for a drive of so many scans.
    static OdometryFaults random(int scans, Random& random);

    std::vector<Pose> applied_to(const std::vector<Pose>& truth) const;
    std::string text() const;

    double scale = 1;
    double turn_scale = 1;
    double pull_deg_per_m = 0;
    double noise_deg = 0;  // This is over one metre.
    int stall_from = 0;    // The steps from this scan to the next shrink to a tenth.
    int stall_to = 0;
    bool freezes = false;  // The stalled steps neither move nor turn at all.
    int jump_at = -1;
    Pose2 jump{9, -4, 20};
    int wild_row = -1;
};

}  // namespace loopscope::test
