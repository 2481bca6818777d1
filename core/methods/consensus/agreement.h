#pragma once

#include "core/methods/consensus/columns.h"

namespace loopscope::consensus {

/// A few steps of ICP between columns that share a height, which places them within a cell.
Pose2 settle(const Columns& query, const ColumnGrid& match, Pose2 T_match_query, float cell_m);

/// How one scan's structure fares in the other's frame.
struct Agreement {
    float shared = 0;  // the share of its occupied layers that the other has too, at that place
    float conflicts =
        0;  // the share that stands where the other saw clear through to something further
};

/// `columns` are already in the frame of `other`.
Agreement agreement_of(const Columns& columns, const Columns& other, const ColumnGrid& other_grid,
                       float cell_m);

}  // namespace loopscope::consensus
