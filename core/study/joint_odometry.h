#pragma once

#include "core/geometry/graph_edge.h"
#include "core/io/drives/drive.h"

namespace loopscope {

/// The trajectory that loops are checked against: each drive's odometry, or else its reference
/// poses. With a map drive, its scans come first and the other drive's are numbered on from there.
/// The step between the two is lost, since each has its own origin.
struct JointOdometry {
    JointOdometry() = default;

    /// `map` may be null. The poses are empty if a drive has no trajectory.
    JointOdometry(const Drive& drive, const Drive* map);

    OdometryView view() const { return {poses, uncertain_steps}; }

    /// Both scans of a (query, match) pair exist. A project may have outlived some of them.
    bool holds(const std::pair<int, int>& pair) const {
        const int queries = static_cast<int>(poses.size()) - first_query;
        return std::min(pair.first, pair.second) >= 0 && pair.first < queries &&
               pair.second < (first_query > 0 ? first_query : queries);
    }

    /// A loop from a match to a query, in the joint numbers.
    GraphEdge renumbered(GraphEdge loop) const {
        loop.to += first_query;
        return loop;
    }

    std::vector<Pose> poses;
    std::vector<UncertainStep> uncertain_steps;
    int first_query = 0;  // This is the joint number of the query drive's scan 0.
};

}  // namespace loopscope
