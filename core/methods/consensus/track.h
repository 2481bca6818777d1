#pragma once

#include <cmath>

#include "core/methods/method.h"

namespace loopscope::consensus {

/// Comparison::parts holds 1 − fit here, without the charge for the offset.
constexpr std::size_t kMisfit = 0;

/// Follows a pair back along the drive: each earlier query adds its best candidate that continues
/// the one before it, until a query has none. Gives their misfits, the latest first. The
/// translations must agree too, if a largest offset gives their scale.
std::vector<double> follow_track(const Candidate& pair, std::span<const ComparedQuery> history,
                                 int most, double max_offset_m = HUGE_VAL);

/// The weighted mean of a track's misfits, in which the missing links up to `most` fit not at all.
/// It thus takes several good links to bring it down.
double accumulated_misfit(std::span<const double> misfits, int most);

}  // namespace loopscope::consensus
