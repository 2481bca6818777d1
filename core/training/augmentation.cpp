#include "core/training/augmentation.h"

#include <algorithm>
#include <cmath>

#include "core/methods/top_view.h"
#include "core/preprocess/voxels.h"

namespace loopscope::training {
namespace {

constexpr double kTiltDeg = 1;
constexpr double kHeightNoiseM = 0.1;

/// Each pixel becomes a column as tall as the number of its occupied cubes, up to 10.
Cloud through_an_image(const Cloud& points, float range_m) {
    constexpr float kPixelM = 0.4F;
    const int half = static_cast<int>(range_m / kPixelM);
    const TopView view{2 * half, static_cast<float>(half) * kPixelM};
    const Image counts =
        view.rasterise(voxel_filter(points, kPixelM),
                       [](float& cell, const Point&) { cell = std::min(cell + 1, 10.0F); });
    Cloud columns;
    for (int row = 0; row < view.size; ++row) {
        for (int column = 0; column < view.size; ++column) {
            for (int level = 1; level < static_cast<int>(counts(row, column)); ++level)
                columns.push_back({view.centre_of(row), view.centre_of(column),
                                   kPixelM * static_cast<float>(level)});
        }
    }
    return columns;
}

}  // namespace

Augmentation Augmentation::draw(Random& random) {
    Augmentation augmentation{.is_mirrored = random.chance(0.5),
                              .is_image = random.chance(0.3),
                              .unsteadiness = random.uniform(0, 1.5)};
    augmentation.range_factor = static_cast<float>(
        augmentation.is_image ? random.uniform(0.45, 0.8) : random.uniform(0.65, 1.25));
    augmentation.ceiling_factor = static_cast<float>(
        augmentation.is_image ? random.uniform(0.5, 0.9) : random.uniform(0.6, 1.4));
    if (!augmentation.is_image && random.chance(0.6))
        augmentation.most_points = random.uniform(500, 3500);
    return augmentation;
}

View random_view(const Example& example, double shift_m, const Augmentation& augmentation,
                 Random& random) {
    const double reach_m = shift_m * std::sqrt(random.uniform());
    const Eigen::Vector2d shift =
        Eigen::Rotation2Dd(random.uniform(0, 2 * kPi)) * Eigen::Vector2d(reach_m, 0);
    const Pose T_scan_view = to_pose({shift.x(), shift.y(), random.uniform(-180, 180)});
    Pose2 T_world_view = to_planar(to_pose(example.T_world_scan) * T_scan_view);

    Pose sway(Eigen::AngleAxisd(to_radians(random.noise(kTiltDeg * augmentation.unsteadiness)),
                                Eigen::Vector3d::UnitX()));
    sway.translation().z() = random.noise(kHeightNoiseM * augmentation.unsteadiness);
    // The wedge and the tilt lie along a heading of their own, or they would give the yaw away.
    const Pose aside = to_pose({0, 0, random.uniform(-180, 180)});
    Cloud points = transformed(example.points, sway * aside * T_scan_view.inverse());
    const double kept_share =
        augmentation.most_points * random.uniform(0.7, 1.3) / static_cast<double>(points.size());
    const double hidden_slope = random.chance(0.3 * augmentation.unsteadiness)
                                    ? random.uniform(0, 0.5)
                                    : 0;  // a wedge about +x
    std::erase_if(points, [&](const Point& point) {
        return std::abs(point.y) < hidden_slope * point.x ||
               (kept_share < 1 && !random.chance(kept_share));
    });
    points = transformed(std::move(points), aside.inverse());
    if (augmentation.is_mirrored) {
        for (Point& point : points) point.y = -point.y;
        T_world_view = {T_world_view.x, -T_world_view.y, -T_world_view.yaw_deg};
    }

    disco::InputGrid grid = example.grid;
    grid.range_m *= augmentation.range_factor;
    grid.ceiling_m *= augmentation.ceiling_factor;
    if (augmentation.is_image) points = through_an_image(points, grid.range_m);
    return {grid.rasterise(points), T_world_view};
}

}  // namespace loopscope::training
