#pragma once

#include "core/methods/method.h"

namespace loopscope::ring {

/// t of shift(θ) = t_x·cos θ + t_y·sin θ, for shifts at even steps of θ over 180°.
struct Sinusoid {
    Eigen::Vector2d t = Eigen::Vector2d::Zero();
    std::vector<bool> is_inlier;
};

/// Equation 11 in closed form, over the largest set of rows that agree within `inlier_limit`.
Sinusoid fit_sinusoid(const std::vector<double>& shifts, double inlier_limit);

/// Section IV-D. With `try_twin`, the yaw's half-turn twin is tried too, and the one whose rows
/// correlate better is kept. None if either BEV is empty.
std::optional<PlanarEstimate> solve_pose(const Image& query_bev, const Image& match_bev,
                                         double yaw_deg, bool try_twin,
                                         const ParameterValues& settings, Trace* trace);

}  // namespace loopscope::ring
