#pragma once

#include "core/methods/method.h"

namespace loopscope::consensus {

/// Comparison::parts holds 1 − fit here, without the charge for the offset.
constexpr std::size_t kMisfit = 0;

/// Follows a pair back along the drive: each earlier query adds its best candidate that continues
/// the one before it, until a query has none. Gives their misfits, the latest first.
std::vector<double> follow_track(const Candidate& pair, std::span<const ComparedQuery> history,
                                 int most);

}  // namespace loopscope::consensus
