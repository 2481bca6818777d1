#pragma once

#include "core/mapping/merged_cloud.h"
#include "core/mapping/session_links.h"

namespace loopscope {

/// A merged cloud under one trajectory, in which each point knows its pass. The cloud must outlive
/// it.
class LaidOutCloud {
public:
    /// Scans are of one pass if they are within `pass_m` of travel in one session. The leading
    /// `cloud_poses` are those of virtual scans, which are all of one pass.
    LaidOutCloud(const MergedCloud& cloud, const std::vector<Pose>& poses,
                 const SessionLinks& sessions, int cloud_poses, double pass_m);

    /// Twice the standard deviation of all points across a wall, averaged over the walls. Walls are
    /// found in one pass, so that a doubled one counts too. It is empty if there are too few.
    std::optional<double> wall_thickness_m(const Job& job) const;

    /// For each point, about how far the nearest point of another pass is, up to max_gap_m(). It is
    /// NaN where no other pass came near enough to see the point.
    std::vector<float> gaps_to_other_passes_m(const Job& job) const;

    static double max_gap_m(const MergedCloud& cloud) { return cloud.reach_m / 16; }

private:
    bool are_one_pass(double travel_m, double other_m) const {
        return std::abs(travel_m - other_m) <= pass_m_;
    }
    Eigen::Vector3f place_of(const MapPoint& point) const {
        return T_map_scan_[point.slot] * point.place;
    }
    bool is_seen_twice(const MapPoint& point,
                       const std::optional<Eigen::Vector3f>& other_sensor) const;

    const MergedCloud& cloud_;
    double pass_m_;
    // These are by slot. Sessions lie far apart in travel.
    std::vector<Eigen::Isometry3f> T_map_scan_;
    std::vector<double> travel_m_;
};

}  // namespace loopscope
