#include "core/site/tiled_cloud.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/base/statistics.h"

namespace loopscope {
namespace {

constexpr int kFinest = Tile::kLevels - 1;
constexpr float kMaxHalf = 65504;

// Halving the voxel gives a well-sampled surface four times the points, and a line twice.
constexpr double kFilledGrowth = 2;

/// The voxel of the coarsest level, and then three bits for each finer one.
std::uint64_t octree_code(const TilePoint& point) {
    constexpr std::int64_t kBelowAll = 1 << 22;
    const auto z = static_cast<std::uint64_t>(
        std::llround(std::floor(point.z / Tile::voxel_m(kFinest))) + kBelowAll);
    const std::uint64_t x = point.x >> 3;
    const std::uint64_t y = point.y >> 3;
    std::uint64_t code = z >> Tile::kLevels;
    for (int bit = kFinest; bit >= 0; --bit)
        code = code << 3 | (z >> bit & 1) << 2 | (y >> bit & 1) << 1 | (x >> bit & 1);
    return code;
}

/// Keeps one point of each voxel of that level, with those that stand for coarser voxels first.
void thin_tile(Tile& tile, int finest_level) {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> order(tile.points.size());
    for (std::uint32_t i = 0; i < order.size(); ++i) order[i] = {octree_code(tile.points[i]), i};
    std::ranges::sort(order);
    std::array<std::vector<TilePoint>, Tile::kLevels> levels;
    for (std::size_t i = 0; i < order.size(); ++i) {
        const std::uint64_t change = i == 0 ? UINT64_MAX : order[i].first ^ order[i - 1].first;
        const int level =
            std::max(Tile::kLevels - (static_cast<int>(std::bit_width(change)) + 2) / 3, 0);
        if (level <= finest_level) levels.at(level).push_back(tile.points[order[i].second]);
    }
    tile.points.clear();
    for (int level = 0; level < Tile::kLevels; ++level) {
        tile.points.insert(tile.points.end(), levels[level].begin(), levels[level].end());
        tile.level_ends[level] = static_cast<std::uint32_t>(tile.points.size());
    }
    tile.points.shrink_to_fit();
    const auto [bottom, top] = std::ranges::minmax(tile.points, {}, &TilePoint::z);
    std::tie(tile.bottom_m, tile.top_m) = std::pair(bottom.z, top.z);
}

}  // namespace

void TiledCloud::add(std::span<const Point> points, const Job& job) {
    for (const Point& point : points) {
        const auto x = static_cast<std::int32_t>(std::floor(point.x * (256 / Tile::kSideM)));
        const auto y = static_cast<std::int32_t>(std::floor(point.y * (256 / Tile::kSideM)));
        const auto [entry, is_new] = numbers_.try_emplace(cell_key(x >> 8, y >> 8), tiles_.size());
        if (is_new) tiles_.push_back({{x >> 8, y >> 8}});
        tiles_[entry->second].points.push_back(
            {static_cast<std::uint8_t>(x & 255), static_cast<std::uint8_t>(y & 255),
             Eigen::half(std::clamp(point.intensity, -kMaxHalf, kMaxHalf)), point.z});
    }
    if (size() <= max_points_) return;
    thin_all(job);
    // Without some room, each further piece would have all tiles thinned again.
    while (finest_level_ > 0 && 4 * size() > 3 * max_points_) {
        --finest_level_;
        thin_all(job);
    }
}

void TiledCloud::thin_all(const Job& job) {
    job.for_each(tiles_.size(), [&](std::size_t i) {
        if (tiles_[i].points.size() != tiles_[i].level_ends[finest_level_])
            thin_tile(tiles_[i], finest_level_);
    });
}

void TiledCloud::finish(const Job& job) {
    thin_all(job);
    std::array<double, Tile::kLevels> counts = {};
    std::vector<float> heights_m;
    for (std::size_t i = 0; i < tiles_.size(); ++i) {
        const Tile& tile = tiles_[i];
        numbers_[cell_key(tile.index[0], tile.index[1])] = i;
        for (int level = 0; level < Tile::kLevels; ++level) counts[level] += tile.level_ends[level];
        heights_m.push_back(tile.top_m - tile.bottom_m);
    }
    is_flat_ = quantile(std::move(heights_m), 0.95) < Tile::voxel_m(kFinest);
    const double growth = is_flat_ ? std::sqrt(kFilledGrowth) : kFilledGrowth;
    filled_level_ = 1;
    while (filled_level_ < finest_level_ &&
           counts[filled_level_ + 1] >= growth * counts[filled_level_])
        ++filled_level_;
}

const Tile* TiledCloud::tile_at(int x, int y) const {
    const auto found = numbers_.find(cell_key(x, y));
    return found != numbers_.end() ? &tiles_[found->second] : nullptr;
}

bool TiledCloud::is_scattered() const {
    constexpr std::size_t kMinSurfacePoints = 3;
    std::size_t on_surfaces = 0;
    for (const Tile& tile : tiles_) {
        const auto [x, y] = tile.index;
        if (tile.points.size() >= kMinSurfacePoints &&
            (tile_at(x - 1, y) || tile_at(x + 1, y) || tile_at(x, y - 1) || tile_at(x, y + 1)))
            on_surfaces += tile.points.size();
    }
    return 2 * on_surfaces < size();
}

bool TiledCloud::stands_on_edge() const {
    std::vector<float> xs_m, ys_m, heights_m;
    for (const Tile& tile : tiles_) {
        xs_m.push_back(tile.corner().x());
        ys_m.push_back(tile.corner().y());
        heights_m.push_back(tile.top_m - tile.bottom_m);
    }
    const auto width_of = [](const std::vector<float>& corners_m) {
        return quantile(corners_m, 0.95) - quantile(corners_m, 0.05) + Tile::kSideM;
    };
    return median(heights_m) > std::min(width_of(xs_m), width_of(ys_m));
}

std::size_t TiledCloud::size() const {
    std::size_t points = 0;
    for (const Tile& tile : tiles_) points += tile.points.size();
    return points;
}

}  // namespace loopscope
