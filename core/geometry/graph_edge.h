#pragma once

#include "core/geometry/pose.h"

namespace loopscope {

/// A measured pose between two scans, by their numbers.
struct GraphEdge {
    int from = 0;
    int to = 0;
    Pose T_from_to;

    /// Deviations along x, y and z in metres, and about them in radians.
    Eigen::Matrix<double, 6, 1> deviations = Eigen::Matrix<double, 6, 1>::Ones();

    bool is_forced = false;     // no robust loss may silence it
    bool is_confirmed = false;  // The consistency check bears it out.
};

}  // namespace loopscope
