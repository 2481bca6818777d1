#pragma once

#include "core/study/stages.h"

namespace loopscope {

/// Every listed query against every listed database keyframe, whether or not the protocol allows
/// it.
struct DistanceMatrix {
    std::vector<int> queries;   // scan numbers of the rows
    std::vector<int> database;  // and of the columns
    Image distances;            // the greatest distance stands in where a scan cannot be read
    Image is_revisit;           // 1 where the protocol allows the pair and it is within the radius
};

DistanceMatrix compute_distance_matrix(const StageContext& context, const Schedule& schedule,
                                       const Drive& drive, const Drive& database, int most);

}  // namespace loopscope
