#include "core/io/scans/laser_rays.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "core/base/error.h"

namespace loopscope {
namespace {

/// Whether the values go steadily round in one direction, in degrees or in radians. They may wrap
/// round once.
bool sweeps_round(const Cloud& cloud, float Point::*column) {
    constexpr double kMinShareInOrder = 0.9;
    std::array<double, 2> steps{};  // These count the steps down and up.
    float low = HUGE_VALF;
    float high = -HUGE_VALF;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        low = std::min(low, cloud[i].*column);
        high = std::max(high, cloud[i].*column);
        if (i > 0 && cloud[i].*column != cloud[i - 1].*column)
            ++steps[cloud[i].*column > cloud[i - 1].*column ? 1 : 0];
    }
    const auto spans = [&](double turn, double min_share) {
        return high - low >= min_share * turn && high - low <= 1.01 * turn &&
               std::max(-low, high) <= 1.01 * turn;
    };
    // A wall of a few metres also runs steadily, so radians must go nearly all the way round.
    return std::ranges::max(steps) >= kMinShareInOrder * static_cast<double>(cloud.size()) &&
           (spans(360, 0.45) || spans(2 * kPi, 0.97));
}

}  // namespace

Cloud points_of_rays(const LaserRays& rays, float min_m, float max_m, const ScanFile& file) {
    const bool has_intensities = rays.intensities.size() == rays.ranges_m.size();
    const Eigen::Vector3d& origin = file.origin;
    Cloud cloud;
    for (std::size_t ray = 0; ray < rays.ranges_m.size(); ++ray) {
        const float range_m = rays.ranges_m[ray];
        if (!(range_m > min_m && range_m < max_m)) continue;
        const double angle_rad = rays.first_rad + static_cast<double>(ray) * rays.step_rad;
        cloud.push_back({static_cast<float>(range_m * std::cos(angle_rad) - origin.x()),
                         static_cast<float>(range_m * std::sin(angle_rad) - origin.y()),
                         static_cast<float>(-origin.z()),
                         has_intensities ? rays.intensities[ray] : 0});
        if (file.point_times != nullptr)
            file.point_times->push_back(static_cast<double>(ray) * rays.step_s);
    }
    return cloud;
}

void refuse_polar_rows(const Cloud& cloud, const std::filesystem::path& file) {
    constexpr std::size_t kMinRays = 30;
    constexpr std::array kColumns = {&Point::x, &Point::y, &Point::z};
    if (cloud.size() < kMinRays) return;
    for (std::size_t angle = 0; angle < kColumns.size(); ++angle) {
        const auto one = kColumns[(angle + 1) % 3];
        const auto other = kColumns[(angle + 2) % 3];
        const auto is_whole = [&](float Point::*column) {
            return std::ranges::all_of(cloud, [&](const Point& point) {
                return point.*column == std::round(point.*column);
            });
        };
        const auto is_negative = [&](const Point& point) {
            return point.*one < 0 || point.*other < 0;
        };
        if (!sweeps_round(cloud, kColumns[angle]) || std::ranges::any_of(cloud, is_negative) ||
            !(is_whole(one) || is_whole(other)))
            continue;
        throw InputError(
            file,
            fmt::format("its rows seem to be a 2-D LiDAR's angles and ranges, since column {} "
                        "goes steadily round. Their units and direction cannot be told. Save "
                        "them as x and y in metres, with y to the left. If they are points "
                        "already, save them as text with the header x y z.",
                        angle + 1));
    }
}

}  // namespace loopscope
