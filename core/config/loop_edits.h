#pragma once

#include <array>
#include <map>

#include "core/geometry/pose.h"

namespace loopscope {

/// A query's scan number, and then its match's.
using ScanPair = std::pair<int, int>;

/// The user's word on whether a pair is a true loop.
using LoopLabels = std::map<ScanPair, bool>;

/// With a map, the graph also holds the loops within it and within the drive. Several map drives
/// count as one map, whose scans are numbered on from drive to drive.
enum class LoopSpan { to_database, within_map, within_drive };

inline constexpr std::array kLoopSpans = {LoopSpan::to_database, LoopSpan::within_map,
                                          LoopSpan::within_drive};

/// A loop of the graph. Its scans have their own drives' numbers.
struct LoopId {
    ScanPair pair;
    LoopSpan span = LoopSpan::to_database;

    auto operator<=>(const LoopId&) const = default;
};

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
    std::map<LoopId, bool> switches;      // These overrule whether a loop is in the graph.

    // These two are the labels and the added loops of the other spans.
    std::map<LoopId, bool> labels_within;
    std::map<LoopId, AddedLoop> added_within;

    bool empty() const { return added.empty() && switches.empty() && labels_within.empty(); }
    bool operator==(const GraphEdits&) const = default;
};

}  // namespace loopscope
