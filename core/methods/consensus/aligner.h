#pragma once

#include "core/base/lru_cache.h"
#include "core/methods/consensus/correlator.h"
#include "core/methods/consensus/descriptor.h"

namespace loopscope::consensus {

/// A pose of the query in the match's frame, to within a cell, and the correlation there.
struct Hypothesis {
    Pose2 T_match_query;
    float peak = 0;
    float near_peak = 0;  // The highest correlation at a shift that is within the largest offset.
};

struct Alignment {
    Pose2 T_match_query;
    Surface surface;  // at that pose's yaw
};

/// Finds T_match_query in two steps. The first is cheap enough to run on every candidate.
class Aligner {
public:
    Aligner(const TopView& grid, Proposers proposers, double max_offset_m);

    /// Correlates at half the resolution, at each proposer's yaw and its 180° twin. The best is
    /// first.
    std::vector<Hypothesis> align_coarsely(const Described& query, const Described& match) const;

    /// Correlates at full resolution at the yaws of the leading hypotheses, and settles the best.
    Alignment align(const Described& query, const Described& match, const ColumnGrid& match_grid,
                    std::span<const Hypothesis> hypotheses) const;

private:
    std::vector<double> trial_yaws(const Described& query, const Described& match) const;

    TopView grid_;
    TopView coarse_grid_;
    Proposers proposers_;
    float near_cells_;  // of the coarse grid
    Correlator fine_;
    Correlator coarse_;
    // A keyframe is a candidate of many queries in a row. These are keyed by its serial number.
    mutable LruCache<std::uint64_t, ComplexImage> coarse_spectra_{512};
};

}  // namespace loopscope::consensus
