#include "core/methods/consensus/columns.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/methods/consensus/constants.h"

namespace loopscope::consensus {

Columns columns_of(const PreparedScan& scan, const TopView& grid, float lift_m, float layer_m) {
    // The weight counts points until the end.
    const float reach_m = grid.range_m - grid.cell_m();
    Columns columns;
    grid.rasterise(scan.structure(), [&](float& number, const Point& point) {
        const float layer = std::max(0.0F, (point.z + lift_m) / layer_m);
        if (layer >= kLayers || point.x * point.x + point.y * point.y > reach_m * reach_m) return;
        if (number == 0) {
            columns.push_back({Eigen::Vector2f::Zero()});
            number = static_cast<float>(columns.size());
        }
        Column& column = columns[static_cast<std::size_t>(number) - 1];
        column.place += Eigen::Vector2f(point.x, point.y);
        column.layers |= 1U << static_cast<int>(layer);
        column.weight += 1;
    });
    for (Column& column : columns) {
        column.place /= column.weight;
        column.weight = std::sqrt(static_cast<float>(std::popcount(column.layers)));
    }
    columns.shrink_to_fit();
    return columns;
}

Columns moved(Columns columns, const Pose2& T_new_old) {
    const Eigen::Matrix2f rotation =
        Eigen::Rotation2Dd(to_radians(T_new_old.yaw_deg)).toRotationMatrix().cast<float>();
    const Eigen::Vector2f shift = Eigen::Vector2d(T_new_old.x, T_new_old.y).cast<float>();
    for (Column& column : columns) column.place = rotation * column.place + shift;
    return columns;
}

Image image_of(const Columns& columns, const TopView& grid) {
    Image image = Image::Zero(grid.size, grid.size);
    const auto last = static_cast<float>(grid.size - 1);
    for (const Column& column : columns) {
        const Eigen::Array2f at = (column.place.array() + grid.range_m) / grid.cell_m() - 0.5F;
        if (at.minCoeff() < 0 || at.maxCoeff() >= last) continue;
        const Eigen::Array2i cell = at.cast<int>();
        const Eigen::Array2f far = at - cell.cast<float>();
        image.block<2, 2>(cell.x(), cell.y()) +=
            (column.weight * Eigen::Vector2f(1 - far.x(), far.x()) *
             Eigen::RowVector2f(1 - far.y(), far.y()))
                .array();
    }
    return image;
}

ColumnGrid::ColumnGrid(const Columns& columns, const TopView& grid)
    : range_m_(grid.range_m),
      cells_a_metre_(1 / grid.cell_m()),
      stride_(grid.size + 3),
      cells_(static_cast<std::size_t>(stride_) * stride_, nullptr) {
    for (const Column& column : columns) cells_[cell_of(column.place)] = &column;
}

}  // namespace loopscope::consensus
