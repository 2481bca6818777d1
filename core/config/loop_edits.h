#pragma once

#include <map>

#include "core/geometry/pose.h"

namespace loopscope {

/// A query's scan number, and then its match's.
using ScanPair = std::pair<int, int>;

/// The user's word on whether a pair is a true loop.
using LoopLabels = std::map<ScanPair, bool>;

/// A loop closure whose pose the user gave.
struct AddedLoop {
    Pose T_match_query = Pose::Identity();  // This is between the sensor frames.

    bool operator==(const AddedLoop& other) const {
        return T_match_query.matrix() == other.T_match_query.matrix();
    }
};

/// What the user changed in the pose graph by hand.
struct GraphEdits {
    std::map<ScanPair, AddedLoop> added;  // Each of these pairs is also labelled true.
    std::map<ScanPair, bool> switches;    // These overrule whether a loop is in the graph.

    bool empty() const { return added.empty() && switches.empty(); }
    bool operator==(const GraphEdits&) const = default;
};

}  // namespace loopscope
