#pragma once

#include "core/geometry/graph_edge.h"
#include "core/mapping/consistency/back_end.h"

namespace loopscope {

/// A loop as an edge from its match to its query. What the pose leaves unmeasured, such as the
/// height of a planar estimate, gets a wide deviation.
GraphEdge loop_edge(int query, int match, const PoseEstimate& pose, bool is_refined);

/// The same for a loop that is registered and confirmed. Planar scans give it no height or tilt.
GraphEdge confirmed_edge(int query, int match, const Pose& T_match_query, ScanKind kind);

/// Each confirmed pair once, as an edge from its match to its query.
std::vector<GraphEdge> confirmed_loops(const BackEnd& back_end);

}  // namespace loopscope
