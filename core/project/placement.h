#pragma once

#include "core/study/result.h"

namespace loopscope {

/// The shortest decimal that accepts just what `point` does, so that a threshold copied from the
/// screen gives the same loops.
double readable_threshold(const Metrics& metrics, const OperatingPoint& point);

/// A goal that minds false positives stays as far from them as the forecast asks. Only the papers'
/// evaluation, which is the raw distance under accept.score=auto, has no margin.
bool leaves_margin(Score score, const ResolvedConfig& config);

/// Where the goal of `config` puts a threshold on this score. If the result cannot place one, the
/// fixed threshold stands in.
Threshold place_threshold(const Result& result, Score score, const ResolvedConfig& config);

/// The threshold in force under `config`: the fixed one, or else the goal's.
Threshold operating_threshold(const Result& result, const ResolvedConfig& config);

/// The result's threshold under its own accept rule.
inline Threshold threshold_of(const Result& result) {
    return operating_threshold(result, result.config);
}

/// The threshold on `score` that finds the most true positives with no more false ones than this
/// one. With no figures, the fixed one stands in.
double equivalent_threshold(Score score, const Result& result, Threshold threshold);

/// The threshold on `score` that stands for this one: the goal's, or else the equivalent one.
double threshold_on(Score score, const Result& result, const ResolvedConfig& config,
                    Threshold threshold);

/// The same as a raw distance, under the result's own configuration.
inline double raw_threshold_of(const Result& result, Threshold threshold) {
    return threshold_on(Score::raw, result, result.config, threshold);
}

/// The threshold to take to other roads. A goal places it on the relative score, if the result has
/// those and the user has not asked for the raw distance.
Threshold deployed_threshold(const Result& result);

}  // namespace loopscope
