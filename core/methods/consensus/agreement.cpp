#include "core/methods/consensus/agreement.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/geometry/polar_points.h"
#include "core/methods/consensus/constants.h"

namespace loopscope::consensus {
namespace {

/// Adds the layers just above and below, to allow for tilt.
std::uint32_t widened(std::uint32_t layers) {
    return layers | layers << 1 | layers >> 1;
}

PolarPoints polar_of(const Columns& columns) {
    Cloud places(columns.size());
    std::ranges::transform(columns, places.begin(), [](const Column& column) {
        return Point{column.place.x(), column.place.y()};
    });
    return to_polar(places);
}

/// For each sector, the range of the nearest structure; 0 where there is none, as nothing is known
/// there.
std::vector<float> clear_ranges(const Columns& columns) {
    const PolarPoints polar = polar_of(columns);
    std::vector<float> clear_m(kSectors, 0);
    for (std::size_t i = 0; i < columns.size(); ++i) {
        float& nearest_m = clear_m[static_cast<int>(polar.turn[i] * kSectors)];
        if (nearest_m == 0 || polar.range_m[i] < nearest_m) nearest_m = polar.range_m[i];
    }
    return clear_m;
}

}  // namespace

Pose2 settle(const Columns& query, const ColumnGrid& match, Pose2 T_match_query, float cell_m) {
    Columns sample(std::min(query.size(), kMostSettling));
    for (std::size_t i = 0; i < sample.size(); ++i)
        sample[i] = query[i * query.size() / sample.size()];
    for (int step = 0; step < kSettleSteps; ++step) {
        Eigen::Matrix3f hessian = 1e-3F * Eigen::Matrix3f::Identity();
        Eigen::Vector3f gradient = Eigen::Vector3f::Zero();
        for (const Column& column : moved(sample, T_match_query)) {
            float least = HUGE_VALF;
            Eigen::Vector2f residual;
            match.around(column.place, [&](const Column& other) {
                const float squared = (column.place - other.place).squaredNorm();
                if (squared >= least || (widened(other.layers) & column.layers) == 0) return;
                least = squared;
                residual = column.place - other.place;
            });
            if (least == HUGE_VALF) continue;
            const float weight = column.weight / (1 + kSettleKernel * least / (cell_m * cell_m));
            Eigen::Matrix<float, 3, 2> jacobian;
            jacobian << 1, 0, 0, 1, -column.place.y(), column.place.x();
            hessian += weight * jacobian * jacobian.transpose();
            gradient += weight * jacobian * residual;
        }

        const Eigen::Vector3d change =
            -kSettleStride * (hessian.inverse() * gradient).cast<double>();
        T_match_query = to_planar(to_pose({change.x(), change.y(), to_degrees(change.z())}) *
                                  to_pose(T_match_query));
        if (change.head<2>().norm() < 0.02 * cell_m && std::abs(change.z()) < 5e-4) break;
    }
    return T_match_query;
}

Agreement agreement_of(const Columns& columns, const Columns& other, const ColumnGrid& other_grid,
                       float cell_m) {
    const std::vector<float> clear_m = clear_ranges(other);
    const PolarPoints polar = polar_of(columns);
    float all = 1e-6F;
    Agreement sums;
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const Column& column = columns[i];
        std::uint32_t nearby = 0;
        other_grid.around(column.place, [&](const Column& neighbour) {
            const bool is_near = (neighbour.place - column.place).squaredNorm() <
                                 kNearCellsSquared * cell_m * cell_m;
            nearby |= neighbour.layers * static_cast<std::uint32_t>(is_near);
        });
        const auto layers = static_cast<float>(std::popcount(column.layers));
        all += layers;
        sums.shared += static_cast<float>(std::popcount(column.layers & widened(nearby)));
        const bool in_the_clear =
            polar.range_m[i] <
            clear_m[static_cast<int>(polar.turn[i] * kSectors)] - kClearMarginCells * cell_m;
        if (nearby == 0 && in_the_clear) sums.conflicts += layers;
    }
    return {sums.shared / all, sums.conflicts / all};
}

}  // namespace loopscope::consensus
