#pragma once

#include <vector>

#include "core/tuning/confidence.h"

namespace loopscope {

/// Returns the range of the scores, without outliers.
Interval score_span(const Result& result, Score score);

/// The figures and their intervals at thresholds across that span.
std::vector<Confidence> confidence_over_thresholds(const Result& result, Score score,
                                                   const Job& job);

}  // namespace loopscope
