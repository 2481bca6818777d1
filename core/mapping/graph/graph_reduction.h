#pragma once

#include "core/geometry/graph_edge.h"
#include "core/mapping/consistency/step_chain.h"

namespace loopscope {

/// On a route that is lapped, loops join every lap to every other, and factorising the graph takes
/// time with the cube of the laps. So once a place has a few confirmed loops, further loops there
/// are carried through them to the place's first pass (Johannsson et al., ICRA 2013). The loops of
/// a place that is passed only a few times stay as they are.
std::vector<GraphEdge> carried_to_first_passes(const StepChain& chain,
                                               std::vector<GraphEdge> loops);

}  // namespace loopscope
