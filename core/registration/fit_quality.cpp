#include "core/registration/fit_quality.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/scan_kind.h"
#include "core/preprocess/voxels.h"
#include "core/registration/nicp_2d.h"

namespace loopscope {

constexpr float kInlierM = 0.5F;
constexpr double kVoxelM = 0.3;     // evens out the density, which is highest near the sensor
constexpr float kFlatShare = 0.3F;  // Flat scans take this share of both lengths.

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

Structure::Structure(std::span<const Point> points)
    : is_flat_(loopscope::is_flat(points)),
      points_(voxel_filter(points, is_flat_ ? kFlatShare * kVoxelM : kVoxelM)) {
    for (const Point& point : points_) places_.emplace_back(point.x, point.y, point.z);
    if (!places_.empty()) tree_ = std::make_unique<KdTree<3>>(places_);
}

float Structure::distance_m(const Eigen::Vector3f& place) const {
    return tree_ ? std::sqrt(tree_->nearest(place).squared_m2) : HUGE_VALF;
}

std::size_t Structure::bytes() const {
    constexpr std::size_t kBytesAPoint = 44;  // This includes its share of the tree.
    return points_.size() * kBytesAPoint;
}

Overlap overlap_of(const Structure& source, const Structure& target, const Pose& T_target_source) {
    // An even sample of this many points gives the share to within 0.01.
    constexpr std::size_t kMaxPoints = 2000;
    const Cloud& points = source.points();
    const std::size_t count = std::min(points.size(), kMaxPoints);
    const Eigen::Isometry3f pose = T_target_source.cast<float>();
    const float inlier_m = source.is_flat() && target.is_flat() ? kFlatShare * kInlierM : kInlierM;
    double inliers = 0;
    double squares_m2 = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const Point& point = points[i * points.size() / count];
        const float residual_m =
            target.distance_m(pose * Eigen::Vector3f(point.x, point.y, point.z));
        if (residual_m > inlier_m) continue;
        inliers += 1;
        squares_m2 += residual_m * residual_m;
    }
    if (inliers == 0) return {};
    return {inliers / static_cast<double>(count), std::sqrt(squares_m2 / inliers)};
}

FitQuality measure_fit(const Structure& source, const Structure& target,
                       const Pose& T_target_source) {
    if (source.points().empty() || target.points().empty()) return {};
    const Overlap overlap = overlap_of(source, target, T_target_source);
    const Cloud placed = transformed(source.points(), T_target_source);
    const NicpResult planar = Nicp2d(flattened(target.points(), kVoxelM))
                                  .align(flattened(placed, kVoxelM), {}, {.iterations = 0});
    return {.overlap = overlap.share,
            .inlier_rmse_m = overlap.rmse_m,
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
