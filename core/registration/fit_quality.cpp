#include "core/registration/fit_quality.h"

#include <algorithm>
#include <cmath>

#include "core/preprocess/voxels.h"
#include "core/registration/nicp_2d.h"

namespace loopscope {

constexpr float kInlierM = 0.5F;
constexpr double kVoxelM = 0.3;  // evens out the density, which is highest near the sensor

std::vector<float> residuals_m(std::span<const Point> source, std::span<const Point> target) {
    std::vector<Eigen::Vector3f> places(target.size());
    std::ranges::transform(target, places.begin(), [](const Point& point) {
        return Eigen::Vector3f(point.x, point.y, point.z);
    });
    const KdTree<3> tree(places);
    std::vector<float> residuals(source.size());
    std::ranges::transform(source, residuals.begin(), [&](const Point& point) {
        return std::sqrt(tree.nearest({point.x, point.y, point.z}).squared_m2);
    });
    return residuals;
}

FitQuality measure_fit(std::span<const Point> source, std::span<const Point> target,
                       const Pose& T_target_source) {
    if (source.empty() || target.empty()) return {};
    const Cloud placed = transformed(voxel_filter(source, kVoxelM), T_target_source);
    double inliers = 0;
    double squares = 0;
    for (const float residual_m : residuals_m(placed, voxel_filter(target, kVoxelM))) {
        if (residual_m > kInlierM) continue;
        inliers += 1;
        squares += residual_m * residual_m;
    }
    const NicpResult planar =
        Nicp2d(flattened(target, kVoxelM)).align(flattened(placed, kVoxelM), {}, {.iterations = 0});
    return {.overlap = inliers / static_cast<double>(placed.size()),
            .inlier_rmse_m = std::sqrt(squares / std::max(inliers, 1.0)),
            .constraint = planar.constraint,
            .weak_axis_deg = planar.weak_axis_deg};
}

Cloud2 flattened(std::span<const Point> points, double cell_m) {
    Cloud flat(points.begin(), points.end());
    for (Point& point : flat) point.z = 0;
    Cloud2 places;
    for (const Point& point : voxel_filter(flat, cell_m)) places.emplace_back(point.x, point.y);
    return places;
}

}  // namespace loopscope
