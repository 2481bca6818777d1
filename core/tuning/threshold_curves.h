#pragma once

#include <vector>

#include "core/tuning/confidence.h"

namespace loopscope {

/// Returns the range of the distances, without outliers.
Interval distance_span(const Result& result);

/// The figures and their intervals at thresholds across that span.
std::vector<Confidence> confidence_over_thresholds(const Result& result, const Job& job);

}  // namespace loopscope
