#pragma once

#include "core/geometry/cloud.h"
#include "core/geometry/kd_tree.h"

namespace loopscope {

struct NicpOptions {
    int iterations = 10;
    double reach_m = 10;  // points further apart are not paired
    bool robust = false;  // fade out distant pairs, more sharply with each iteration
};

struct NicpResult {
    Pose2 T_target_source;
    double mean_squared_m2 = 0;  // to the nearest target point, over all source points
    double inlier_share = 0;     // share of source points within 0.5 m of a target point
    double constraint = 0;     // of those points: the weakest direction's hold over the strongest's
    double weak_axis_deg = 0;  // 0° … 180°
};

/// Point-to-line ICP in the plane, against one target whose normals are found once.
class Nicp2d {
public:
    /// `target` must not be empty.
    explicit Nicp2d(Cloud2 target);

    NicpResult align(const Cloud2& source, const Pose2& guess, const NicpOptions& options);

private:
    /// Weighs a residual at a target point: n·nᵀ on a line, more alike in all directions elsewhere.
    const Eigen::Matrix2f& information(std::size_t index);

    void judge_fit(const Cloud2& sample, NicpResult& result);

    Cloud2 target_;
    KdTree<2> tree_;
    std::vector<Eigen::Matrix2f> information_;  // zero until first needed
    std::vector<std::pair<std::uint32_t, float>> neighbours_;
};

}  // namespace loopscope
