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
