#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <tuple>
#include <unordered_map>

#include "core/base/job.h"
#include "core/geometry/cloud.h"

namespace loopscope {

/// A point of a tile, in half the bytes of a scan's.
struct TilePoint {
    std::uint8_t x = 0;  // These two count 256ths of the tile's side.
    std::uint8_t y = 0;
    Eigen::half intensity;
    float z = 0;
};

/// A square of the site, at all heights.
struct Tile {
    static constexpr float kSideM = 4;
    static constexpr int kLevels = 5;

    static constexpr float voxel_m(int level) { return 2.0F / static_cast<float>(1 << level); }

    std::array<std::int32_t, 2> index = {};
    /// The leading `level_ends[level]` of them hold one point of each voxel of that level.
    std::vector<TilePoint> points;
    std::array<std::uint32_t, kLevels> level_ends = {};
    float bottom_m = 0;
    float top_m = 0;

    Eigen::Vector2f corner() const { return kSideM * Eigen::Vector2i(index.data()).cast<float>(); }

    Point unpacked(const TilePoint& point) const {
        constexpr float kStepM = kSideM / 256;
        return {
            kSideM * static_cast<float>(index[0]) + kStepM * (static_cast<float>(point.x) + 0.5F),
            kSideM * static_cast<float>(index[1]) + kStepM * (static_cast<float>(point.y) + 0.5F),
            point.z, static_cast<float>(point.intensity)};
    }

    friend auto members_of(Tile& one) {
        return std::tie(one.index, one.points, one.level_ends, one.bottom_m, one.top_m);
    }
};

/// A merged cloud of any size, thinned to a bounded number of points and sorted into tiles.
class TiledCloud {
public:
    static constexpr std::size_t kMaxPoints = 48'000'000;

    /// The voxels double whenever there would be more points than this.
    explicit TiledCloud(std::size_t max_points) : max_points_(max_points) {}
    TiledCloud() = default;

    /// The points must be finite, and within 100 km of the origin.
    void add(std::span<const Point> points, const Job& job);

    /// Call this after the last add(), and after unpacking.
    void finish(const Job& job);

    const std::vector<Tile>& tiles() const { return tiles_; }
    const Tile* tile_at(int x, int y) const;
    std::size_t size() const;

    /// The finest level whose voxels the cloud's surfaces still fill.
    int filled_level() const { return filled_level_; }

    /// All points lie in one level plane, as in a 2-D LiDAR's map.
    bool is_flat() const { return is_flat_; }

    /// Most points lie metres from any other, as they do if their unit is too small.
    bool is_scattered() const;

    /// Its usual tile is higher than the site is wide, as it is if z is not up.
    bool stands_on_edge() const;

    friend auto members_of(TiledCloud& one) { return std::tie(one.tiles_, one.finest_level_); }

private:
    void thin_all(const Job& job);

    std::size_t max_points_ = kMaxPoints;
    std::vector<Tile> tiles_;
    std::unordered_map<std::int64_t, std::size_t> numbers_;
    int finest_level_ = Tile::kLevels - 1;
    int filled_level_ = 0;
    bool is_flat_ = false;
};

/// One number for a cell of a grid in the plane.
inline std::int64_t cell_key(std::int64_t x, std::int64_t y) {
    return x * (std::int64_t{1} << 32) + y;
}

}  // namespace loopscope
