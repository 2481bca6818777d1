#include "core/registration/free_space.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/polar_points.h"

namespace loopscope {
namespace {

constexpr int kRaySectors = 720;

constexpr float kWallWidthM = 0.1F;

// A point may lie this far from the end of a ray, to any side, and still be that wall.
constexpr float kRayMarginM = 0.25F;

// This many points are taken to agree, so that a few in view cannot reject a pair.
constexpr double kPriorWallPoints = 10;

/// Rays pass between chair legs, and people walk away. Only what runs on for a metre is sure to
/// stop them.
bool is_on_wall(const Structure& structure, const Eigen::Vector3f& point,
                const Eigen::Vector3f& normal) {
    const Eigen::Vector3f along(-normal.y(), normal.x(), 0);
    return std::ranges::all_of(std::array{-0.5F, 0.5F, -0.25F, 0.25F}, [&](float offset_m) {
        return structure.distance_m(point + offset_m * along) <= kWallWidthM;
    });
}

}  // namespace

FreeSpace::FreeSpace(const Structure& structure, const GicpCloud& cloud)
    : clear_m_(kRaySectors, HUGE_VALF) {
    const PolarPoints polar = to_polar(structure.points());
    for (std::size_t i = 0; i < structure.points().size(); ++i) {
        const auto sector = static_cast<int>(polar.turn[i] * kRaySectors);
        const auto spread = static_cast<int>(
            std::ceil(std::atan2(kRayMarginM, polar.range_m[i]) / (2 * kPi) * kRaySectors));
        for (int step = -spread; step <= spread; ++step) {
            float& clear_m = clear_m_[(sector + step + kRaySectors) % kRaySectors];
            clear_m = std::min(clear_m, polar.range_m[i]);
        }
    }
    for (std::size_t i = 0; i < cloud.points().size(); ++i) {
        const Eigen::Vector3f& point = cloud.points()[i];
        if (is_on_wall(structure, point, cloud.normal(i)))
            walls_.push_back({point.x(), point.y(), point.z(), 0});
    }
}

Eigen::Array2d FreeSpace::count_crossed(const Cloud& walls) const {
    const PolarPoints polar = to_polar(walls);
    Eigen::Array2d counts = Eigen::Array2d::Zero();
    for (std::size_t i = 0; i < walls.size(); ++i) {
        const float clear_m = clear_m_[static_cast<int>(polar.turn[i] * kRaySectors) % kRaySectors];
        if (std::isfinite(clear_m) && polar.range_m[i] <= clear_m + kRayMarginM)
            counts += Eigen::Array2d(1, polar.range_m[i] < clear_m - kRayMarginM ? 1 : 0);
    }
    return counts;
}

double FreeSpace::conflicts_with(const FreeSpace& other, const Pose& T_own_other) const {
    const Eigen::Array2d counts = count_crossed(transformed(other.walls_, T_own_other)) +
                                  other.count_crossed(transformed(walls_, T_own_other.inverse()));
    return counts[1] / (counts[0] + kPriorWallPoints);
}

std::size_t FreeSpace::bytes() const {
    return clear_m_.size() * sizeof(float) + walls_.size() * sizeof(Point);
}

}  // namespace loopscope
