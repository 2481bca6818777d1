#pragma once

#include <span>

#include "core/geometry/cloud.h"

namespace loopscope {

/// How well two aligned scans agree. The ground is left out, since it fits anywhere.
struct FitQuality {
    double overlap = 0;        // the share of the query's structure within 0.5 m of the match's
    double inlier_rmse_m = 0;  // over that share
    double fitness_m2 = 0;     // PCL's: the mean squared distance over all points, ground included

    /// How firmly the weakest horizontal direction is held against the strongest: near 0 in a
    /// corridor, and 1 where walls face all ways.
    double constraint = 0;
    double weak_axis_deg = 0;  // that direction, in the match's frame
};

/// Under this constraint, a fit counts as a corridor's.
constexpr double kCorridorConstraint = 0.06;

/// The distance from each source point to the nearest target point, of which there must be one.
std::vector<float> residuals_m(std::span<const Point> source, std::span<const Point> target);

/// Fills in all but the fitness.
FitQuality measure_fit(std::span<const Point> source, std::span<const Point> target,
                       const Pose& T_target_source);

/// The points from above, one in each square of this side.
Cloud2 flattened(std::span<const Point> points, double cell_m);

}  // namespace loopscope
