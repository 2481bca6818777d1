#pragma once

#include "app/cli/output.h"
#include "core/study/study.h"
#include "core/tuning/confidence.h"

namespace loopscope::cli {

/// All that `eval --json` reports.
Json result_json(const Study& study, const Result& result);

/// Two lines: the drive with its counts, and the protocol.
std::string result_heading(const Study& study, const Result& result);

/// The counts, precision, recall and F1.
Json point_json(const OperatingPoint& point);

/// The intervals, and the bound on false loops.
Json confidence_json(const Confidence& confidence);

/// The threshold if it is on the relative score, and else null.
Json relative_json(Threshold threshold);

/// `threshold` is always a raw distance. `relative_threshold`, `accept_score` and `forecast` say
/// what is in force.
Json threshold_json(const Result& result, Threshold threshold);

/// The verdicts on the loops that the threshold accepts; null if they were not checked.
Json consistency_json(const Result& result);

/// Where the drive's odometry came from, and what the scans say of it. It is null if the run needed
/// none.
Json odometry_json(const Result& result);

}  // namespace loopscope::cli
