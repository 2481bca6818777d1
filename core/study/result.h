#pragma once

#include "core/config/resolved_config.h"
#include "core/evaluation/metrics.h"

namespace loopscope {

/// One thread's mean cost for a keyframe, without reading the file.
struct Cost {
    double describe_ms = 0;
    double retrieve_ms = 0;
    double pose_ms = 0;
    double descriptor_bytes = 0;
};

/// A method's run over a drive, judged. No threshold has been applied.
struct Result {
    ResolvedConfig config;
    std::vector<Loop> loops;    // one for each query keyframe, in order
    std::vector<int> database;  // the scans that can be matched
    Metrics metrics;
    Cost cost;
    ModelPointer model;  // null for a method that learns nothing
    std::size_t dropped_points = 0;
    std::vector<std::string> warnings;
    bool has_reference = true;   // if not, offsets and yaws in the loops are estimates
    bool poses_pending = false;  // this is the early result, from before the pose stage

    /// Null if the scan is not a keyframe. In an audit a query may have several rows, and `match`
    /// picks one.
    const Loop* loop_of(int query_scan, std::optional<int> match = {}) const;

    /// The protocol, and what stood in for reference poses, as figures must be quoted with them.
    std::string protocol(bool against_map) const;
};

/// The shortest decimal that accepts just what `point` does, so that a threshold copied from the
/// screen gives the same loops.
double readable_threshold(const Metrics& metrics, const OperatingPoint& point);

/// The threshold that the configuration's accept rule gives. With no true match there is no best
/// F1, and the fixed threshold stands in.
double operating_threshold(const Metrics& metrics, const ResolvedConfig& config);

/// The result's threshold under its own accept rule.
inline double threshold_of(const Result& result) {
    return operating_threshold(result.metrics, result.config);
}

}  // namespace loopscope
