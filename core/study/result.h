#pragma once

#include "core/config/resolved_config.h"
#include "core/evaluation/metrics.h"
#include "core/reference/estimated_reference.h"

namespace loopscope {

/// One thread's mean cost for a keyframe, without reading the file.
struct Cost {
    double describe_ms = 0;
    double retrieve_ms = 0;
    double pose_ms = 0;
    double descriptor_bytes = 0;
};

/// What the consistency check makes of the loops that a threshold accepts.
struct ConsistencyCounts {
    int confirmed = 0;
    int ambiguous = 0;
    int rejected = 0;

    // These count the loops that are not confirmed, by what the reference says of them.
    int true_removed = 0;
    int false_removed = 0;

    /// "212 confirmed, 3 ambiguous, 36 rejected".
    std::string text() const;
};

/// A method's run over a drive, judged. No threshold has been applied.
struct Result {
    ResolvedConfig config;
    std::vector<Loop> loops;    // one for each query keyframe, in order
    std::vector<int> database;  // the scans that can be matched
    Metrics metrics;            // These are on the raw distance, as in the papers.
    Metrics relative_metrics;   // These are empty until the relative scores are added.
    int drives = 1;             // The loops of so many drives are pooled in this result.
    Cost cost;
    ModelPointer model;  // null for a method that learns nothing
    std::size_t dropped_points = 0;
    std::vector<std::string> warnings;
    bool has_reference = true;   // The user gave reference poses.
    bool poses_pending = false;  // this is the early result, from before the pose stage

    bool check_pending = false;  // This is an early result, and the consistency check is to follow.
    bool is_provisional = false;  // The odometry is not yet checked against the scans.

    /// This is set where there is odometry and there are no reference poses.
    std::shared_ptr<const EstimatedReference> estimate;

    /// This is set if the estimate or the consistency check needed it.
    std::shared_ptr<const JointOdometry> odometry;

    bool is_checked = false;     // The loops have consistency verdicts.
    std::optional<Drift> drift;  // The check found this, if it confirmed any loop.

    /// All that the back end confirmed, whoever found it, by the joint numbers.
    std::vector<GraphEdge> confirmed_loops;

    /// The back end before the user's loops had a say, and those of them that it contradicts.
    std::shared_ptr<const BackEnd> unlabelled_back_end;
    std::map<ScanPair, LoopConflict> conflicts;

    /// The registered poses of the pairs that are labelled true and are no query's best match.
    std::map<ScanPair, Pose> labelled_poses;

    /// Says why no figure can be given. If it is not empty, `metrics` must not be shown.
    std::string why_no_figures;

    /// Says how the confirmed loops contradict the given reference. It is among the warnings too.
    std::string reference_doubt;

    /// A later result of the same run will take its place.
    bool is_early() const { return poses_pending || check_pending || is_provisional; }

    bool has_figures() const { return why_no_figures.empty(); }
    bool is_estimated() const { return estimate && has_figures(); }

    /// The loops were judged by poses, be they given or estimated.
    bool has_poses() const { return has_reference || is_estimated(); }

    bool has_relative_scores() const;

    const Metrics& metrics_on(Score score) const {
        return score == Score::raw ? metrics : relative_metrics;
    }
    OperatingPoint at(Threshold threshold) const {
        return metrics_on(threshold.score).at(threshold.value);
    }

    /// Computes both kinds of metrics from the loops.
    void measure();

    /// "308 revisits", or "revisits unknown".
    std::string revisits_text() const;

    ConsistencyCounts consistency_at(Threshold threshold) const;

    /// Those of the false loops whose alignment is right.
    int false_loops_beyond_radius(Threshold threshold) const;

    /// The accepted loops whose query fits another, distant place nearly as well.
    int loops_with_second_place(Threshold threshold) const;

    /// Returns null if the scan is not a keyframe. In an audit a query may have several rows, and
    /// `match` picks one.
    const Loop* loop_of(int query_scan, std::optional<int> match = {}) const;

    /// The protocol, and what stood in for reference poses, as figures must be quoted with them.
    std::string protocol(bool against_map) const;
};

}  // namespace loopscope
