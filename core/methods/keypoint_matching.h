#pragma once

#include "core/methods/method.h"
#include "core/registration/rigid_ransac.h"

namespace loopscope {

/// For each row of `query`, the nearest row of `match`. All rows have unit length.
std::vector<Correspondence> nearest_descriptors(const Image& query, const Image& match);

/// Runs RANSAC on the places of the paired keypoints, and traces which pairs are inliers.
std::optional<RansacResult> fit_correspondences(std::vector<Correspondence> pairs,
                                                const Cloud2& query, const Cloud2& match,
                                                const RansacOptions& options, Trace* trace);

/// Turns RANSAC's fit into a method's pose, and traces both scans under it, at this cell size.
std::optional<PlanarEstimate> estimate_from(const std::optional<RansacResult>& fit,
                                            const PairSide& query, const PairSide& match,
                                            double cell_m, Trace* trace);

// The next three are for methods whose comparison finds the pose, if the pair passes verification.

/// The distance is 1. Among such pairs, the one with the most votes ranks first.
Comparison unverified(std::size_t votes);
Comparison verified_at(double distance, const Pose2& T_match_query);
std::optional<RansacResult> fit_in(const Comparison& comparison);

}  // namespace loopscope
