#pragma once

#include <span>
#include <vector>

#include "core/geometry/cloud.h"

namespace loopscope {

/// A scan's structure from above. Each cell records which height layers hold a point.
class LayerGrid {
public:
    LayerGrid(std::span<const Point> points, double cell_m);

    /// For each shift of up to `reach` cells along x and y, counts the points that land on
    /// structure. Rows are x and columns are y, with no shift in the middle.
    Eigen::ArrayXXi count_hits(std::span<const Point> points, const Pose& T_grid_points,
                               int reach) const;

    double cell_m() const { return cell_m_; }
    std::size_t bytes() const { return layers_.size() * sizeof layers_[0]; }

private:
    int cell_of(double coordinate_m) const;
    std::uint16_t layer_of(double z) const;

    double cell_m_;
    std::vector<std::uint16_t> layers_;
};

/// The best fit of the same two scans at another position.
struct SecondPeak {
    double share =
        1;  // Its hits over those of the pose itself; near 1 in a corridor or among rows.
    double shift_m = 0;
};

/// Looks for the second-best peak around an aligned pose, from 3 to 16 cells away. If the pose is
/// only rough, the best fit within `slack` cells of it stands for it.
SecondPeak find_second_peak(std::span<const Point> source, const LayerGrid& target,
                            const Pose& T_target_source, int slack = 0);

/// The planar pose with the most hits within 12 cells of the origin, and within `span_deg` of the
/// yaw.
Pose2 search_planar_pose(std::span<const Point> source, const LayerGrid& target, double yaw_deg,
                         double span_deg);

}  // namespace loopscope
