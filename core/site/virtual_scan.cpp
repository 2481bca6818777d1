#include "core/site/virtual_scan.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/polar_points.h"

namespace loopscope {
namespace {

constexpr float kNearestM = 0.8F;  // The vehicle, and whoever walked with it, are in the map too.
constexpr float kFlatNearestM = 0.2F;
constexpr float kFlatBandM = 0.2F;
constexpr float kRayRad = 0.012F;

// A tile is taken at voxels of at most this share of its range.
constexpr float kVoxelsARange = 0.02F;
// A point hides what lies within this many voxels of it, as seen from the sensor.
constexpr float kHiddenVoxels = 0.5F;
// Leaves and fences are solid in a merged cloud, while a sensor sees into them. So a point is
// hidden only by one that is nearer by this share of its range.
constexpr float kSeenDepthShare = 0.4F;

/// Where a point lies among the rays of a sensor.
struct RayPlace {
    float row = 0;
    float column = 0;
    float range_m = 0;
};

/// The range of the nearest point along each ray, by azimuth and by the sine of the elevation.
class DepthImage {
public:
    explicit DepthImage(const SensorView& view);

    /// The points are in the sensor's frame, and stand for voxels of this size.
    void add(std::span<const Point> points, float voxel_m);

    Cloud visible(std::span<const Point> points) const;

private:
    static constexpr int kColumns = static_cast<int>(2 * kPi / kRayRad);

    /// Calls visit(point, place) for the points in view.
    template <typename Visit>
    void for_each_in_view(std::span<const Point> points, const Visit& visit) const;

    bool is_flat_;
    float range_m_;
    float low_sine_;
    int rows_;
    std::vector<float> depths_m_;
};

DepthImage::DepthImage(const SensorView& view)
    : is_flat_(view.is_flat),
      range_m_(static_cast<float>(view.range_m)),
      low_sine_(static_cast<float>(std::sin(to_radians(view.low_deg)))),
      rows_(is_flat_ ? 1
                     : std::max(static_cast<int>((std::sin(to_radians(view.high_deg)) - low_sine_) /
                                                 kRayRad),
                                1)),
      depths_m_(static_cast<std::size_t>(rows_) * kColumns, range_m_) {}

template <typename Visit>
void DepthImage::for_each_in_view(std::span<const Point> points, const Visit& visit) const {
    const PolarPoints polar = to_polar(points);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const float z = points[i].z;
        const float level_m = polar.range_m[i];
        if (is_flat_ ? std::abs(z) > kFlatBandM || level_m < kFlatNearestM : level_m < kNearestM)
            continue;
        const float range_m = std::sqrt(level_m * level_m + z * z);
        const float row = is_flat_ ? 0 : (z / range_m - low_sine_) / kRayRad;
        if (row >= 0 && row < static_cast<float>(rows_) && range_m <= range_m_)
            visit(points[i], RayPlace{row, (polar.turn[i] + 1) * kColumns, range_m});
    }
}

void DepthImage::add(std::span<const Point> points, float voxel_m) {
    for_each_in_view(points, [&](const Point& /*point*/, const RayPlace& place) {
        // It covers its own ray, and those whose middles it hides.
        const float half = std::max(kHiddenVoxels * voxel_m / place.range_m / kRayRad - 0.5F, 0.0F);
        const int first_row = std::max(static_cast<int>(place.row - half), 0);
        const int last_row = std::min(static_cast<int>(place.row + half), rows_ - 1);
        const auto last_column = static_cast<int>(place.column + half);
        for (auto column = static_cast<int>(place.column - half); column <= last_column; ++column) {
            float* depths_m = &depths_m_[static_cast<std::size_t>(column % kColumns) * rows_];
            for (int row = first_row; row <= last_row; ++row)
                depths_m[row] = std::min(depths_m[row], place.range_m);
        }
    });
}

Cloud DepthImage::visible(std::span<const Point> points) const {
    Cloud seen;
    for_each_in_view(points, [&](const Point& point, const RayPlace& place) {
        const auto ray = static_cast<std::size_t>(place.column) % kColumns * rows_ +
                         static_cast<std::size_t>(place.row);
        if ((1 - kSeenDepthShare) * place.range_m <= depths_m_[ray])
            seen.push_back({point.x, point.y, is_flat_ ? 0 : point.z, point.intensity});
    });
    return seen;
}

int level_at(float distance_m, int coarsest, int finest) {
    int level = coarsest;
    while (level < finest && Tile::voxel_m(level) > kVoxelsARange * distance_m) ++level;
    return level;
}

void add_points(const Tile& tile, int level, const Eigen::Vector3f& origin, Cloud& points) {
    for (const TilePoint& stored : std::span(tile.points).first(tile.level_ends[level])) {
        const Point point = tile.unpacked(stored);
        points.push_back(
            {point.x - origin.x(), point.y - origin.y(), point.z - origin.z(), point.intensity});
    }
}

}  // namespace

Cloud cut_virtual_scan(const TiledCloud& cloud, const SensorView& view,
                       const Pose& T_cloud_sensor) {
    const Eigen::Vector3f place = T_cloud_sensor.translation().cast<float>();
    const Eigen::Array2i own = (place.head<2>().array() / Tile::kSideM).floor().cast<int>();
    const int reach = static_cast<int>(view.range_m / Tile::kSideM) + 1;
    // The scan has about the voxels that registration thins it to.
    const int scan_level = view.is_flat ? 4 : view.range_m <= 25 ? 3 : 2;
    std::array<Cloud, Tile::kLevels> hiding;
    Cloud candidates;
    for (int x = own.x() - reach; x <= own.x() + reach; ++x) {
        for (int y = own.y() - reach; y <= own.y() + reach; ++y) {
            const float distance_m =
                Tile::kSideM * (Eigen::Array2i(x, y) - own).cast<float>().matrix().norm();
            const Tile* tile =
                distance_m <= view.range_m + Tile::kSideM ? cloud.tile_at(x, y) : nullptr;
            if (tile == nullptr) continue;
            const int level = level_at(distance_m, view.is_flat ? scan_level : 0,
                                       std::max(cloud.filled_level(), scan_level));
            add_points(*tile, level, place, hiding[level]);
            add_points(*tile, std::min(level + 1, scan_level), place, candidates);
        }
    }
    DepthImage image(view);
    for (int level = 0; level < Tile::kLevels; ++level)
        image.add(hiding[level], Tile::voxel_m(std::min(level, cloud.filled_level())));
    Cloud scan = transformed(image.visible(candidates), Pose(T_cloud_sensor.linear().transpose()));
    if (view.view_deg < 360)
        std::erase_if(scan, [&](const Point& point) {
            const double turn_deg = to_degrees(std::atan2(point.y, point.x)) - view.middle_deg;
            return std::abs(wrap_degrees(turn_deg)) > view.view_deg / 2;
        });
    return scan;
}

}  // namespace loopscope
