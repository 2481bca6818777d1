#pragma once

#include <span>

#include "core/geometry/graph_edge.h"

namespace loopscope {

/// Which sessions a set of loops ties together.
struct SessionLinks {
    /// `sizes` counts each session's scans, and the loops have joint numbers.
    SessionLinks(std::span<const int> sizes, std::span<const GraphEdge> joint_loops);

    int size() const { return static_cast<int>(groups.size()); }
    int session_of(int scan) const;

    /// Loops lead from this session to the first, perhaps through others.
    bool is_placed(int session) const { return groups[session] == 0; }
    bool links_any() const;

    /// "41 loops with session 1, 12 with session 3". Sessions are counted from 1 there.
    std::string text(int session) const;

    /// Moves each group that no loop ties to the first session to the side of those before it.
    void set_apart(std::vector<Pose>& joint_poses) const;

    std::vector<int> starts;  // Each session's first joint number, and then the number of scans.
    Eigen::MatrixXi loops;    // This is symmetric, with each session's own on the diagonal.
    std::vector<int> groups;  // Each session has the first one that it is tied to.
};

/// The shift that puts one path to the side of another, as seen from above.
Pose shift_beside(std::span<const Pose> fixed, std::span<const Pose> moved);

}  // namespace loopscope
