#pragma once

#include "core/pipeline/store/stages.h"

namespace loopscope {

/// The matrix has at most this many keyframes a side, which is what a view has room for.
constexpr int kMatrixSide = 400;

/// Every listed query against every listed database keyframe, whether or not the protocol allows
/// it.
struct DistanceMatrix {
    std::vector<int> queries;    // scan numbers of the rows
    std::vector<int> database;   // and of the columns
    std::size_t query_step = 1;  // keyframes from one row to the next
    std::size_t database_step = 1;
    Image distances;                // infinite where a pair has none
    std::vector<TraceLayer> parts;  // the two distances that those are fused from, if they are
    Image is_revisit;  // 1 where the protocol allows the pair and it is within the radius
};

/// The costly step. It fills the parts if the method has any, and else the distances.
DistanceMatrix compute_distance_matrix(const StageContext& context, const Schedule& schedule,
                                       int max_side);

/// Fills the distances as the run scored them, and so only for the pairs that the protocol allows.
void fuse_parts(const Method& method, const Schedule& schedule, const Comparisons& comparisons,
                DistanceMatrix& matrix);

}  // namespace loopscope
