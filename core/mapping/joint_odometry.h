#pragma once

#include "core/config/loop_edits.h"
#include "core/geometry/graph_edge.h"
#include "core/mapping/odometry/scan_odometry.h"

namespace loopscope {

/// With a map drive, its scans come first, and the other drive's are numbered on from there.
struct JointNumbers {
    int first_query = 0;  // This is the joint number of the query drive's scan 0.
    int scans = 0;

    /// Both scans of a (query, match) pair exist. A project may have outlived some of them.
    bool holds(const ScanPair& pair) const {
        const int queries = scans - first_query;
        return std::min(pair.first, pair.second) >= 0 && pair.first < queries &&
               pair.second < (first_query > 0 ? first_query : queries);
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

    /// The map drive's comes first. The poses are empty if any session has none.
    explicit JointOdometry(std::vector<ScanOdometry> of_sessions);

    OdometryView view() const { return {poses, uncertain_steps}; }

    /// The same trajectory before the scans corrected it.
    std::vector<Pose> given_poses() const;

    std::vector<ScanOdometry> sessions;
    std::vector<Pose> poses;
    std::vector<UncertainStep> uncertain_steps;
    HeadingErrors heading;  // These are the worst of the sessions.
    JointNumbers numbers;
};

}  // namespace loopscope
