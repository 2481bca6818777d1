#pragma once

#include <optional>

#include "core/geometry/cloud.h"

namespace loopscope {

struct RansacOptions {
    int draws = 10'000;  // at most
    double inlier_m = 2;
    int seed = 1;
};

struct RansacResult {
    Pose2 T_target_source;
    std::vector<bool> is_inlier;
    int inliers = 0;
    double agreement = 0;  // 0 … 1: the share of the matches that fit well within the limit
};

/// The rigid motion that takes the most of source[i] onto target[i]. It draws pairs of matches
/// until a better fit is unlikely. None if no motion has three inliers.
std::optional<RansacResult> rigid_ransac(const Cloud2& source, const Cloud2& target,
                                         const RansacOptions& options);

}  // namespace loopscope
