#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/base/job.h"
#include "core/geometry/kd_tree.h"
#include "core/io/drives/drive.h"

namespace loopscope {

/// T_world_scan for each of a recording's scans that has one.
using RecordPoses = std::vector<std::optional<Pose>>;

/// A few pairs of scans that lie some metres apart. Under the right poses, the two scans of each
/// pair lie on each other.
class NeighbourPairs {
public:
    struct Fit {
        double share = 0;      // of one scan's structure that is near the other's
        double closeness = 0;  // This is the share with nearer points counting more.
    };

    /// Picks the pairs along these poses. There are none if the poses hardly move. Flat scans are
    /// paired within a small turn, since a 2-D LiDAR seldom sees all round.
    NeighbourPairs(const Drive& drive, const RecordPoses& poses, const ParameterValues& settings,
                   double reach_m, bool are_flat, Job& job);

    bool empty() const { return pairs_.empty(); }
    double within_m() const { return within_m_; }

    /// The median distance between the two scans of a pair, by the poses that picked them.
    double apart_m() const { return apart_m_; }

    /// A pair that lacks a pose is passed over; the fit is zero if most do. It may also be zero
    /// if its share is under `least_share`, which saves time.
    Fit fit_under(const RecordPoses& poses, double least_share = 0) const;

    /// The share of the pairs that overlay well under these poses, or at least clearly better than
    /// under poses that are some metres and degrees off.
    double agreeing_share(const RecordPoses& poses) const;

private:
    struct Pair {
        std::size_t first = 0;  // These are the drive's scan numbers.
        std::size_t second = 0;
        std::vector<Eigen::Vector3f> target;
        std::vector<Eigen::Vector3f> probes;
        std::unique_ptr<KdTree<3>> tree;
    };

    void pick_pairs(const RecordPoses& poses, double max_turn_rad);
    std::optional<Pose> step_of(const Pair& pair, const RecordPoses& poses) const;
    Fit fit_of(const Pair& pair, const Pose& T_first_second) const;

    std::vector<std::size_t> records_;
    std::vector<Pair> pairs_;
    double within_m_;
    double apart_m_ = 0;
};

}  // namespace loopscope
