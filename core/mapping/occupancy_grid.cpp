#include "core/mapping/occupancy_grid.h"

namespace loopscope {
namespace {

// Rays graze the cells of a wall more often than they end there. GMapping uses the same share.
constexpr double kOccupiedShare = 0.25;

constexpr double kBorderCells = 4;

}  // namespace

OccupancyGrid::OccupancyGrid(const Eigen::AlignedBox2d& box, double cell_m, std::size_t max_cells)
    : cell_m_(cell_m) {
    const auto cells = [&] {
        return (box.sizes().array() / cell_m_).ceil() + 2 * kBorderCells + 1;
    };
    while (cells().prod() > static_cast<double>(max_cells)) cell_m_ *= 2;
    corner_ = ((box.min().array() / cell_m_).floor() - kBorderCells) * cell_m_;
    size_ = cells().cast<int>();
    cells_.resize(size_.prod());
}

std::size_t OccupancyGrid::index_of(const Eigen::Vector2d& in_cells) const {
    return static_cast<std::size_t>(in_cells.y()) * columns() +
           static_cast<std::size_t>(in_cells.x());
}

void OccupancyGrid::add_scan(const Cloud& scan, const Pose& T_world_scan) {
    const Eigen::Vector2d sensor = (T_world_scan.translation().head<2>() - corner_) / cell_m_;
    for (const Point& point : scan) {
        const Eigen::Vector2d ray =
            (T_world_scan.linear() * Eigen::Vector3d(point.x, point.y, point.z)).head<2>() /
            cell_m_;
        // Each step moves one cell along the longer axis, and the last stops short of the end.
        const auto steps = static_cast<int>(ray.cwiseAbs().maxCoeff());
        for (int step = 0; step < steps; ++step)
            ++cells_[index_of(sensor + step / ray.cwiseAbs().maxCoeff() * ray)].passes;
        ++cells_[index_of(sensor + ray)].hits;
    }
}

Occupancy OccupancyGrid::at(int column, int row) const {
    const auto [hits, passes] = cells_[index_of({column, row})];
    if (hits + passes == 0) return Occupancy::unknown;
    return hits > kOccupiedShare * (hits + passes) ? Occupancy::occupied : Occupancy::free;
}

}  // namespace loopscope
