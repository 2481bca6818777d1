#include "core/registration/shift_search.h"

#include <algorithm>
#include <cmath>

namespace loopscope {
namespace {

constexpr int kGridSide = 192;
constexpr int kLayers = 16;
constexpr int kLayersBelowSensor = 4;
constexpr int kOwnPeakCells = 3;
constexpr int kSecondPeakCells = 16;
constexpr int kSearchCells = 12;
constexpr double kSearchStepDeg = 3;

}  // namespace

LayerGrid::LayerGrid(std::span<const Point> points, double cell_m)
    : cell_m_(cell_m), layers_(std::size_t{kGridSide} * kGridSide) {
    for (const Point& point : points) {
        const int row = cell_of(point.x);
        const int column = cell_of(point.y);
        if (std::min(row, column) < 0 || std::max(row, column) >= kGridSide) continue;
        // The layers above and below count too, to allow for tilt and for the gaps between beams.
        const unsigned layer = layer_of(point.z);
        layers_[row * kGridSide + column] |=
            static_cast<std::uint16_t>(layer | layer << 1 | layer >> 1);
    }
}

int LayerGrid::cell_of(double coordinate_m) const {
    return static_cast<int>(std::floor(coordinate_m / cell_m_)) + kGridSide / 2;
}

std::uint16_t LayerGrid::layer_of(double z) const {
    const int layer = static_cast<int>(std::floor(z / cell_m_)) + kLayersBelowSensor;
    return static_cast<std::uint16_t>(1U << std::clamp(layer, 0, kLayers - 1));
}

Eigen::ArrayXXi LayerGrid::count_hits(std::span<const Point> points, const Pose& T_grid_points,
                                      int reach) const {
    const int side = 2 * reach + 1;
    Eigen::Array<int, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> hits(side, side);
    hits.setZero();
    for (const Point& point : points) {
        const Eigen::Vector3d moved = T_grid_points * Eigen::Vector3d(point.x, point.y, point.z);
        const int first_row = cell_of(moved.x()) - reach;
        const int first_column = cell_of(moved.y()) - reach;
        if (std::min(first_row, first_column) < 0 ||
            std::max(first_row, first_column) + side > kGridSide)
            continue;
        const std::uint16_t layer = layer_of(moved.z());
        for (int row = 0; row < side; ++row) {
            const std::uint16_t* cells = &layers_[(first_row + row) * kGridSide + first_column];
            int* counts = &hits(row, 0);
            for (int column = 0; column < side; ++column)
                counts[column] += (cells[column] & layer) != 0 ? 1 : 0;
        }
    }
    return hits;
}

SecondPeak find_second_peak(std::span<const Point> source, const LayerGrid& target,
                            const Pose& T_target_source, int slack) {
    const Eigen::ArrayXXi hits = target.count_hits(source, T_target_source, kSecondPeakCells);
    const int own =
        hits.block(kSecondPeakCells - slack, kSecondPeakCells - slack, 2 * slack + 1, 2 * slack + 1)
            .maxCoeff();
    int best = -1;
    double best_cells = 0;
    for (int row = 0; row < hits.rows(); ++row) {
        for (int column = 0; column < hits.cols(); ++column) {
            if (hits(row, column) <= best) continue;
            const double cells = std::hypot(row - kSecondPeakCells, column - kSecondPeakCells);
            if (cells < kOwnPeakCells + slack) continue;
            best = hits(row, column);
            best_cells = cells;
        }
    }
    return {own == 0 ? 1 : static_cast<double>(best) / own, best_cells * target.cell_m()};
}

Pose2 search_planar_pose(std::span<const Point> source, const LayerGrid& target, double yaw_deg,
                         double span_deg) {
    Pose2 best{.yaw_deg = yaw_deg};
    int best_hits = 0;
    const auto steps = static_cast<int>(span_deg / kSearchStepDeg);
    for (int step = -steps; step <= steps; ++step) {
        const double tried_deg = yaw_deg + step * kSearchStepDeg;
        int row = 0;
        int column = 0;
        const int hits = target.count_hits(source, to_pose({.yaw_deg = tried_deg}), kSearchCells)
                             .maxCoeff(&row, &column);
        if (hits <= best_hits) continue;
        best_hits = hits;
        best = {(row - kSearchCells) * target.cell_m(), (column - kSearchCells) * target.cell_m(),
                tried_deg};
    }
    return best;
}

}  // namespace loopscope
