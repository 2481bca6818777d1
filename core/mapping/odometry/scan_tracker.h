#pragma once

#include <deque>

#include "core/geometry/uncertain_step.h"
#include "core/mapping/odometry/map_alignment.h"
#include "core/mapping/odometry/tracker_input.h"

namespace loopscope {

struct TrackedScan {
    Pose T_world_scan = Pose::Identity();
    std::optional<UncertainStep> uncertainty;
    bool is_misfit = false;  // The scan has points, and they fit nowhere in the map.
    double inliers = 0;
    double closeness = 0;
    Vector6 variances = Vector6::Zero();
    double sweep_share = 0;  // This is the sweep's duration over the time since the scan before.
    std::optional<Eigen::Vector3d> up;
};

/// What is known of a step before its scan is matched.
struct StepHint {
    double interval_s = 0;  // The time since the scan before, or 0 if that is unknown.
    bool is_gap = false;    // The recording has a gap before this scan.
    std::optional<Pose> odometry_step;
};

/// The same motion for `factor` times as long.
Pose scaled_motion(const Pose& step, double factor);

/// LiDAR odometry. Each scan is registered to a local map, starting from a given odometry or from a
/// constant velocity. If it then fits badly, a search looks for a better start. The given odometry
/// decides what the scan leaves open.
class ScanTracker {
public:
    explicit ScanTracker(const TrackerOptions& options);

    void track(TrackerInput input, const StepHint& hint);

    /// The last of these may still change, since only the next scan tells a bad scan from a gap.
    const std::deque<TrackedScan>& scans() const { return scans_; }

    void forget_first_scan() { scans_.pop_front(); }
    const TrackerOptions& options() const { return options_; }
    std::size_t map_bytes() const { return map_.bytes(); }

private:
    struct Fit : MapAlignment {
        InlierShare inliers;
        bool has_second_peak = false;
        bool bears_out_odometry = false;
        double rival_m = 0;  // Another fit that is as good lies this far off.

        double score() const { return inliers.of_all + closeness; }
    };

    /// A scan that did not fit the map, with the best pose that was found for it.
    struct Misfit {
        TrackerInput input;
        Pose T_world_scan;
        UncertainStep step;  // This is what its step becomes if the map starts anew from it.
    };

    /// Where the next scan should be.
    struct Prediction {
        Pose steady;  // This keeps the last velocity up.
        std::optional<Pose> by_odometry;
        /// The odometry's step is far longer than the last. Either it is wild, or scans are
        /// missing.
        bool is_leap = false;

        const Pose& likeliest() const { return by_odometry ? *by_odometry : steady; }
    };

    Pose keep_velocity(double interval_s) const;
    Prediction predict(const StepHint& hint) const;
    Cloud deskewed_at(const TrackerInput& input, const Pose& pose, double sweep_share) const;
    Fit fit_finely(const TrackerInput& input, const Pose& guess, double sweep_share);
    Fit fit_from(const TrackerInput& input, const Pose& guess, double sweep_share);
    Fit fit_steadily(const TrackerInput& input, const Pose& predicted, double sweep_share);
    Fit fit_at_speed(const TrackerInput& input, const Prediction& prediction, double sweep_share);
    bool bears_out(const Fit& fit, const Pose& given) const;
    Fit refit_tilted(const TrackerInput& input, const Pose& given, double sweep_share, Fit best);
    Fit refit_turned(const TrackerInput& input, const Pose& given, double sweep_share, Fit best);
    Fit fit_with_odometry(const TrackerInput& input, const Prediction& prediction,
                          double sweep_share);
    Fit locate(const TrackerInput& input, const Prediction& prediction, double sweep_share);
    void slide_to_odometry(const TrackerInput& input, const Prediction& prediction, Fit& fit) const;
    void bridge_gap(const TrackerInput& input, const Fit& fit, const StepHint& hint,
                    TrackedScan scan);
    bool is_good(const Fit& fit) const;
    bool is_doubtful(const Fit& fit) const;
    Fit fit_globally(const TrackerInput& input, double sweep_share);
    bool is_misfit(const Fit& fit) const;
    void restart_from(const Misfit& misfit);
    void start_map(const TrackerInput& input, const TrackedScan& scan);
    Pose deskew_map(const TrackerInput& second, double sweep_share);
    std::optional<UncertainStep> uncertainty_of(const Fit& fit, const Prediction& prediction,
                                                const UncertainStep& doubt);
    void add_to_map(const TrackerInput& input, const TrackedScan& scan, const Pose& step);

    /// The median of this figure over the last few scans that fitted.
    double typical(double TrackedScan::*figure) const;

    TrackerOptions options_;
    LocalMap map_;
    std::deque<TrackedScan> scans_;
    std::deque<Cloud> recent_structure_;  // These are the last few scans in the world's frame.
    std::deque<TrackedScan> recent_fits_;
    std::optional<Misfit> misfit_;              // This is set while the last readable scan is one.
    std::optional<Pose> velocity_;              // This is the last step that was measured.
    std::optional<TrackerInput> skewed_start_;  // This is set while the map is one skewed scan.
    double velocity_interval_s_ = 0;
    double travel_m_ = 0;
    int unconstrained_steps_ = 0;  // This counts those in a row.
    bool was_odometry_off_ = false;
};

}  // namespace loopscope
