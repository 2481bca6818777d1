#pragma once

#include "core/config/loop_edits.h"
#include "core/geometry/graph_edge.h"
#include "core/mapping/odometry/scan_odometry.h"

namespace loopscope {

/// The scans of the map drives come first, and the other drive's are numbered on from there.
struct JointNumbers {
    int first_query = 0;  // This is the joint number of the query drive's scan 0.
    int scans = 0;

    /// Both scans of the loop exist. A project may have outlived some of them.
    bool holds(const LoopId& loop) const {
        const auto [query, match] = joint(loop);
        return std::min(loop.pair.first, loop.pair.second) >= 0 && std::max(query, match) < scans &&
               own(query, match) == loop;
    }

    /// From each drive's own numbers to the joint ones.
    ScanPair joint(const LoopId& loop) const {
        return {loop.pair.first + (loop.span == LoopSpan::within_map ? 0 : first_query),
                loop.pair.second + (loop.span == LoopSpan::within_drive ? first_query : 0)};
    }

    LoopId own(int query, int match) const {
        if (query < first_query) return {{query, match}, LoopSpan::within_map};
        if (first_query == 0 || match < first_query) return {{query - first_query, match}};
        return {{query - first_query, match - first_query}, LoopSpan::within_drive};
    }

    /// A loop from a match to a query, in the joint numbers.
    GraphEdge renumbered(GraphEdge loop, LoopSpan span = LoopSpan::to_database) const {
        std::tie(loop.to, loop.from) = joint({{loop.to, loop.from}, span});
        return loop;
    }
};

/// The odometries of the sessions as one trajectory. The step from one session to the next is lost,
/// since each has its own origin.
struct JointOdometry {
    JointOdometry() = default;

    /// The map drives' come first. The poses are empty if any session has none.
    explicit JointOdometry(std::vector<ScanOdometry> of_sessions);

    OdometryView view() const { return {poses, uncertain_steps, cloud_poses}; }

    /// The same trajectory before the scans corrected it.
    std::vector<Pose> given_poses() const;

    std::vector<ScanOdometry> sessions;
    std::vector<Pose> poses;
    std::vector<UncertainStep> uncertain_steps;
    int cloud_poses = 0;
    HeadingErrors heading;  // These are the worst of the sessions.
    JointNumbers numbers;
};

}  // namespace loopscope
