#pragma once

#include "core/methods/method.h"

namespace loopscope {

/// Sums up a query's comparisons with the whole database. Pairs with no finite distance are no
/// candidates. To save memory, it keeps only those that can be among the best `depth` under some
/// weighting of their parts.
ComparedQuery summarise_row(std::vector<Candidate> row, int depth);

}  // namespace loopscope
