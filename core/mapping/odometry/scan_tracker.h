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
    double overlap = 0;
    double closeness = 0;
    double sweep_share = 0;  // This is the sweep's duration over the time since the scan before.
    std::optional<Eigen::Vector3d> up;
};

/// The same motion for `factor` times as long.
Pose scaled_motion(const Pose& step, double factor);

/// LiDAR odometry. Each scan is registered to a local map, starting from a constant-velocity
/// prediction. If it then fits badly, a search looks for a better start.
class ScanTracker {
public:
    explicit ScanTracker(const TrackerOptions& options);

    /// `interval_s` is the time since the scan before, or 0 if that is unknown.
    void track(TrackerInput input, double interval_s);

    /// The last of these may still change, since only the next scan tells a bad scan from a gap.
    const std::vector<TrackedScan>& scans() const { return scans_; }

    const TrackerOptions& options() const { return options_; }
    std::size_t map_bytes() const { return map_.bytes(); }

private:
    struct Fit : MapAlignment {
        MapOverlap overlap;
        bool has_rival = false;

        double score() const { return overlap.of_all + closeness; }
    };

    /// A scan that did not fit the map, with the best pose that was found for it.
    struct Misfit {
        TrackerInput input;
        Pose T_world_scan;
    };

    Pose predict(double interval_s) const;
    Cloud deskewed_at(const TrackerInput& input, const Pose& pose, double sweep_share) const;
    Fit fit_finely(const TrackerInput& input, const Pose& guess, double sweep_share);
    Fit fit_from(const TrackerInput& input, const Pose& guess, double sweep_share);
    Fit locate(const TrackerInput& input, const Pose& predicted, double sweep_share);
    Fit fit_globally(const TrackerInput& input, double sweep_share);
    bool is_misfit(const Fit& fit) const;
    void restart_from(const Misfit& misfit);
    void start_map(const TrackerInput& input, const TrackedScan& scan);
    Pose deskew_map(const TrackerInput& second, double sweep_share);
    std::optional<UncertainStep> uncertainty_of(const Fit& fit, const UncertainStep& doubt);
    void add_to_map(const TrackerInput& input, const TrackedScan& scan, const Pose& step);

    /// The median of this figure over the last few scans that fitted.
    double typical(double TrackedScan::*figure) const;

    TrackerOptions options_;
    LocalMap map_;
    std::vector<TrackedScan> scans_;
    std::deque<Cloud> recent_structure_;  // These are the last few scans in the world's frame.
    std::deque<TrackedScan> recent_fits_;
    std::optional<Misfit> misfit_;              // This is set while the last readable scan is one.
    std::optional<Pose> velocity_;              // This is the last step that was measured.
    std::optional<TrackerInput> skewed_start_;  // This is set while the map is one skewed scan.
    double velocity_interval_s_ = 0;
    double travel_m_ = 0;
    int unconstrained_steps_ = 0;  // This counts those in a row.
};

}  // namespace loopscope
