#pragma once

#include <cstdint>

#include "core/geometry/cloud.h"

namespace loopscope {

enum class Occupancy { unknown, free, occupied };

/// Counts how often rays ended in each cell of a plane, and how often they passed through.
class OccupancyGrid {
public:
    /// The cells are doubled in size until at most `max_cells` cover the box.
    OccupancyGrid(const Eigen::AlignedBox2d& box, double cell_m, std::size_t max_cells);

    /// Both the sensor and its points must lie within the box.
    void add_scan(const Cloud& scan, const Pose& T_world_scan);

    /// Column 0 has the least x, and row 0 the least y.
    Occupancy at(int column, int row) const;

    int columns() const { return size_.x(); }
    int rows() const { return size_.y(); }
    double cell_m() const { return cell_m_; }
    const Eigen::Vector2d& corner() const { return corner_; }  // This has the least x and y.

private:
    struct Cell {
        std::uint32_t hits = 0;
        std::uint32_t passes = 0;
    };

    std::size_t index_of(const Eigen::Vector2d& in_cells) const;

    double cell_m_;
    Eigen::Vector2d corner_;
    Eigen::Array2i size_;
    std::vector<Cell> cells_;
};

}  // namespace loopscope
