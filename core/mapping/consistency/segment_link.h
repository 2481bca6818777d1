#pragma once

#include "core/mapping/consistency/loop_clusters.h"

namespace loopscope {

/// No odometry leads from one segment to another, so the first loops between two cannot be tested
/// against it. But a look-alike place ends somewhere, and the paths then seem to go on together
/// with no match. This tells whether the queries around these loops are matched wherever the loops
/// say that the paths meet.
bool is_matched_where_paths_meet(const StepChain& chain, const LoopClusters& clusters,
                                 std::span<const std::size_t> loops);

}  // namespace loopscope
