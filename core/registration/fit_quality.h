#pragma once

#include <memory>
#include <span>

#include "core/geometry/cloud.h"
#include "core/geometry/kd_tree.h"

namespace loopscope {

/// A scan without its ground, thinned to an even density, as overlaps are measured on it.
class Structure {
public:
    explicit Structure(std::span<const Point> points);
    Structure(const Structure&) = delete;  // The tree refers to the points.

    const Cloud& points() const { return points_; }
    bool is_flat() const { return is_flat_; }

    /// The distance to the nearest point. It is infinite if there is none.
    float distance_m(const Eigen::Vector3f& place) const;

    std::size_t bytes() const;

private:
    bool is_flat_;
    Cloud points_;
    std::vector<Eigen::Vector3f> places_;
    std::unique_ptr<KdTree<3>> tree_;
};

/// The one definition of overlap: the share of the source's structure within 0.5 m of the target's.
/// Between flat scans it is 0.15 m, since in a plane some wall is nearly always within 0.5 m.
struct Overlap {
    double share = 0;
    double rmse_m = 0;  // This is over that share.
};

Overlap overlap_of(const Structure& source, const Structure& target, const Pose& T_target_source);

/// How well two aligned scans agree. The ground is left out, since it fits anywhere.
struct FitQuality {
    double overlap = 0;
    double inlier_rmse_m = 0;  // over the overlap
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
FitQuality measure_fit(const Structure& source, const Structure& target,
                       const Pose& T_target_source);

/// The points from above, one in each square of this side.
Cloud2 flattened(std::span<const Point> points, double cell_m);

}  // namespace loopscope
