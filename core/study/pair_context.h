#pragma once

#include "core/study/correction.h"

namespace loopscope {

/// What surrounds two scans, for aligning them by hand. No reference pose goes into it.
struct PairContext {
    // Each holds the structure that its own pass saw nearby, in that scan's sensor frame.
    Cloud query_submap;
    Cloud match_submap;
    Cloud map;  // This is the structure round the match, in its sensor frame.

    // These are T_match_query. They are empty if nothing leads from one scan to the other.
    std::optional<Pose> by_corrected_trajectory;
    std::optional<Pose> by_odometry;
};

/// The context is empty if the drives have no odometry. `config` gives the edits, as for
/// loop_edges().
PairContext context_of_pair(const Study& study, const Result& result, Threshold threshold,
                            const ResolvedConfig& config, const ScanPair& pair, Job& job);

}  // namespace loopscope
