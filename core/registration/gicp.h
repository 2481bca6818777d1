#pragma once

#include <atomic>
#include <span>

#include "core/base/job.h"
#include "core/geometry/kd_tree.h"

namespace loopscope {

/// A thinned cloud with its k-d tree, ready to be registered any number of times, on any threads.
/// A point's normal is found when it is first needed, and then kept.
class GicpCloud {
public:
    /// `points` must not be empty.
    GicpCloud(std::span<const Point> points, double voxel_m);

    const std::vector<Eigen::Vector3f>& points() const { return points_; }
    const KdTree<3>& tree() const { return tree_; }

    /// The normal of the plane through the point's nearest neighbours. In a flat cloud, that
    /// plane is an upright wall.
    Eigen::Vector3f normal(std::size_t index) const;

    std::size_t bytes() const;

private:
    bool is_flat_;
    std::vector<Eigen::Vector3f> points_;
    KdTree<3> tree_;
    mutable std::vector<std::atomic<std::uint32_t>> packed_normals_;  // 0 stands for not yet known.
};

struct GicpOptions {
    double reach_m = 1;  // Points further apart are not paired.
    int iterations = 30;
    std::size_t max_points = 2000;  // The source is sampled evenly down to this many.
};

struct GicpResult {
    Pose T_target_source;
    bool converged =
        false;  // If it is false, too few points were paired, and the pose is the guess.
};

/// Generalised ICP (Segal, Hähnel and Thrun, RSS 2009), by Gauss-Newton under a Cauchy loss.
GicpResult align_gicp(const GicpCloud& source, const GicpCloud& target, const Pose& guess,
                      const GicpOptions& options, const Job& job);

}  // namespace loopscope
