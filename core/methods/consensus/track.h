#pragma once

#include <cmath>

#include "core/methods/method.h"

namespace loopscope::consensus {

/// Comparison::parts holds 1 − fit here, without the charge for the offset.
constexpr std::size_t kMisfit = 0;

/// Comparison::parts holds the share of the structure that stands in the other scan's free space.
constexpr std::size_t kConflicts = 1;

/// What it takes for a match of an earlier query to continue a track.
struct TrackRule {
    int length = 0;  // The track goes back through at most this many queries.

    /// The translations must agree on this scale. By default they need not agree.
    double max_offset_m = HUGE_VAL;

    /// The track survives this many queries in a row that have no such match.
    int most_skipped = 0;
};

/// Follows a pair back along the drive: each earlier query adds its best candidate that continues
/// the track. Returns their misfits, the latest first. A skipped query has the misfit 1.
std::vector<double> follow_track(const Candidate& pair, std::span<const ComparedQuery> history,
                                 const TrackRule& rule);

/// Returns the weighted mean of a track's misfits, in which the best links count most. The missing
/// links up to `length` have the misfit 1, so it takes several good links to bring it down.
double accumulated_misfit(std::vector<double> misfits, int length);

}  // namespace loopscope::consensus
