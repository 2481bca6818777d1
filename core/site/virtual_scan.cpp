#include "core/site/virtual_scan.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/polar_points.h"

namespace loopscope {
namespace {

constexpr float kNearestM = 0.8F;  // The vehicle, and whoever walked with it, are in the map too.
constexpr float kFlatNearestM = 0.2F;
constexpr float kFlatBandM = 0.2F;
constexpr float kVoxelsARange =
    0.02F;  // A tile is taken at voxels of at most this share of its range.
constexpr float kHiddenVoxels = 0.6F;  // A point hides what lies within this many voxels of it.

/// The rays of a sensor, by azimuth and by the sine of the elevation, each with its nearest point.
class DepthImage {
public:
    explicit DepthImage(const SensorView& view);

    /// The points are in the sensor's frame, and stand for voxels of this size.
    void add(std::span<const Point> points, float voxel_m);

    Cloud nearest_points() const;

private:
    static constexpr std::uint32_t kNone = UINT32_MAX;

    struct Ray {
        float range_m;
        std::uint32_t point = kNone;
    };

    bool is_flat_;
    float low_sine_;
    float rows_a_sine_ = 0;
    int rows_ = 1;
    int columns_ = 1440;
    std::vector<Ray> rays_;
    Cloud points_;
};

DepthImage::DepthImage(const SensorView& view)
    : is_flat_(view.is_flat), low_sine_(static_cast<float>(std::sin(to_radians(view.low_deg)))) {
    // About half of a sensor's rays return nothing, or a point that another ray has too.
    constexpr double kMaxRays = 48'000;
    if (!is_flat_) {
        const double span = std::max(std::sin(to_radians(view.high_deg)) - low_sine_, 0.1);
        const double step = std::sqrt(2 * kPi * span / std::min(3.0 * view.points, kMaxRays));
        rows_ = static_cast<int>(std::ceil(span / step));
        columns_ = static_cast<int>(2 * kPi / step);
        rows_a_sine_ = static_cast<float>(rows_ / span);
    }
    rays_.assign(static_cast<std::size_t>(rows_) * columns_, {static_cast<float>(view.range_m)});
}

void DepthImage::add(std::span<const Point> points, float voxel_m) {
    const PolarPoints polar = to_polar(points);
    const auto columns = static_cast<float>(columns_);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const float z = points[i].z;
        if (is_flat_ ? std::abs(z) > kFlatBandM || polar.range_m[i] < kFlatNearestM
                     : polar.range_m[i] < kNearestM)
            continue;
        const float range_m = std::sqrt(polar.range_m[i] * polar.range_m[i] + z * z);
        const float half_rad = kHiddenVoxels * voxel_m / range_m;
        const float row = (z / range_m - low_sine_) * rows_a_sine_;
        if (row < 0 || row >= static_cast<float>(rows_)) continue;
        // It covers its own ray, and those whose middles it hides.
        const float half_rows = std::max(half_rad * rows_a_sine_ - 0.5F, 0.0F);
        const float half_columns =
            std::max(half_rad * columns / (2 * std::numbers::pi_v<float>)-0.5F, 0.0F);
        const float column = (polar.turn[i] + 1) * columns;
        const int last_row = std::min(static_cast<int>(row + half_rows), rows_ - 1);
        const auto last_column = static_cast<int>(column + half_columns);
        const auto number = static_cast<std::uint32_t>(points_.size());
        bool is_seen = false;
        for (auto across = static_cast<int>(column - half_columns); across <= last_column;
             ++across) {
            Ray* rays = &rays_[static_cast<std::size_t>(across % columns_) * rows_];
            for (int up = std::max(static_cast<int>(row - half_rows), 0); up <= last_row; ++up) {
                if (range_m >= rays[up].range_m) continue;
                rays[up] = {range_m, number};
                is_seen = true;
            }
        }
        if (is_seen) points_.push_back(points[i]);
    }
}

Cloud DepthImage::nearest_points() const {
    std::vector<std::uint8_t> is_taken(points_.size());
    Cloud scan;
    for (const Ray& ray : rays_) {
        if (ray.point == kNone || is_taken[ray.point] != 0) continue;
        is_taken[ray.point] = 1;
        scan.push_back(points_[ray.point]);
        if (is_flat_) scan.back().z = 0;
    }
    return scan;
}

}  // namespace

Cloud cut_virtual_scan(const TiledCloud& cloud, const SensorView& view,
                       const Pose& T_cloud_sensor) {
    const Eigen::Vector3f place = T_cloud_sensor.translation().cast<float>();
    const Eigen::Array2i own = (place.head<2>().array() / Tile::kSideM).floor().cast<int>();
    const int reach = static_cast<int>(view.range_m / Tile::kSideM) + 1;
    std::array<Cloud, Tile::kLevels> of_levels;
    for (int x = own.x() - reach; x <= own.x() + reach; ++x) {
        for (int y = own.y() - reach; y <= own.y() + reach; ++y) {
            const float distance_m =
                Tile::kSideM * (Eigen::Array2i(x, y) - own).cast<float>().matrix().norm();
            const Tile* tile =
                distance_m <= view.range_m + Tile::kSideM ? cloud.tile_at(x, y) : nullptr;
            if (tile == nullptr) continue;
            int level = view.is_flat ? Tile::kLevels - 1 : 0;
            while (level < Tile::kLevels - 1 && Tile::voxel_m(level) > kVoxelsARange * distance_m)
                ++level;
            for (const TilePoint& stored : std::span(tile->points).first(tile->level_ends[level])) {
                const Point point = tile->unpacked(stored);
                of_levels[level].push_back({point.x - place.x(), point.y - place.y(),
                                            point.z - place.z(), point.intensity});
            }
        }
    }
    DepthImage image(view);
    for (int level = Tile::kLevels - 1; level >= 0; --level)
        image.add(of_levels[level], Tile::voxel_m(std::min(level, cloud.filled_level())));
    Cloud scan = transformed(image.nearest_points(), Pose(T_cloud_sensor.linear().transpose()));
    if (view.view_deg < 360)
        std::erase_if(scan, [&](const Point& point) {
            const double turn_deg = to_degrees(std::atan2(point.y, point.x)) - view.middle_deg;
            return std::abs(wrap_degrees(turn_deg)) > view.view_deg / 2;
        });
    return scan;
}

}  // namespace loopscope
