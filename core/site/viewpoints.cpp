#include "core/site/viewpoints.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace loopscope {
namespace {

constexpr float kMaxFloorThicknessM = 0.6F;  // Anything thicker is a wall, a car or a bush.
constexpr float kMinHeadroomM = 1;
constexpr float kMaxStepM = 0.4F;
constexpr float kMinFloorAreaM2 = 12;  // A car's roof is smaller.
constexpr float kStoreyHeightM = 2;

// With a floor in fewer of its columns than this, the cloud's ground was removed.
constexpr double kMinFloorShare = 0.15;
constexpr int kTilesRoundStructure = 2;

// Each viewpoint's descriptor stays in memory, so a large site gets them further apart. Beyond
// 9 m, a scan between four of them would lie too far from each.
constexpr std::size_t kUsualMaxViewpoints = 12'000;
constexpr int kMaxSpacingQuarters = 9;

/// A thin, level piece of surface in one column, with room above it.
struct Floor {
    int x = 0;
    int y = 0;
    float z = 0;
};

struct TileFloors {
    std::vector<Floor> floors;
    std::size_t occupied_columns = 0;
};

TileFloors floors_in(const Tile& tile, int columns, float headroom_m) {
    std::vector<std::pair<int, float>> heights;
    for (const TilePoint& point : tile.points)
        heights.emplace_back(point.x * columns / 256 * columns + point.y * columns / 256, point.z);
    std::ranges::sort(heights);
    TileFloors found;
    for (std::size_t first = 0, last = 0; last < heights.size(); ++last) {
        const auto [column, z] = heights[last];
        const bool ends_column = last + 1 == heights.size() || heights[last + 1].first != column;
        if (!ends_column && heights[last + 1].second - z < headroom_m) continue;
        // A ceiling lies just under the floor above it, so the top says where that floor is.
        if (z - heights[first].second <= kMaxFloorThicknessM)
            found.floors.push_back({tile.index[0] * columns + column / columns,
                                    tile.index[1] * columns + column % columns, z});
        found.occupied_columns += ends_column ? 1 : 0;
        first = last + 1;
    }
    return found;
}

/// Keeps the floors that are part of a patch of at least this many.
std::vector<Floor> in_large_patches(const std::vector<Floor>& floors, std::size_t least) {
    std::unordered_multimap<std::int64_t, std::size_t> unvisited;
    for (std::size_t i = 0; i < floors.size(); ++i)
        unvisited.emplace(cell_key(floors[i].x, floors[i].y), i);
    std::vector<Floor> kept;
    const auto take_near = [&](Floor from) {
        for (int neighbour = 0; neighbour < 9; ++neighbour) {
            auto [entry, end] = unvisited.equal_range(
                cell_key(from.x + neighbour / 3 - 1, from.y + neighbour % 3 - 1));
            while (entry != end) {
                const bool is_level = std::abs(floors[entry->second].z - from.z) <= kMaxStepM;
                if (is_level) kept.push_back(floors[entry->second]);
                entry = is_level ? unvisited.erase(entry) : std::next(entry);
            }
        }
    };
    for (const Floor& seed : floors) {
        const std::size_t first = kept.size();
        take_near(seed);
        for (std::size_t next = first; next < kept.size(); ++next) take_near(kept[next]);
        if (kept.size() - first < least) kept.resize(first);
    }
    return kept;
}

/// Calls visit(tile) for the tiles within this many of the given one.
template <typename Visit>
void for_tiles_round(const TiledCloud& cloud, int x, int y, int reach, const Visit& visit) {
    for (int row = x - reach; row <= x + reach; ++row) {
        for (int column = y - reach; column <= y + reach; ++column) {
            if (const Tile* tile = cloud.tile_at(row, column)) visit(*tile);
        }
    }
}

/// The empty columns near the structure, at the height of its lowest points.
std::vector<Floor> floors_round_structure(const TiledCloud& cloud, int columns) {
    std::map<std::pair<int, int>, float> bottoms_m;
    constexpr int kSide = 2 * kTilesRoundStructure + 1;
    for (const Tile& tile : cloud.tiles()) {
        for (int near = 0; near < kSide * kSide; ++near) {
            float& bottom_m =
                bottoms_m
                    .try_emplace({tile.index[0] + near / kSide - kTilesRoundStructure,
                                  tile.index[1] + near % kSide - kTilesRoundStructure},
                                 tile.bottom_m)
                    .first->second;
            bottom_m = std::min(bottom_m, tile.bottom_m);
        }
    }
    std::vector<Floor> floors;
    for (const auto& [index, bottom_m] : bottoms_m) {
        std::vector<bool> is_taken(static_cast<std::size_t>(columns) * columns);
        if (const Tile* tile = cloud.tile_at(index.first, index.second)) {
            for (const TilePoint& point : tile->points) {
                if (point.z < bottom_m + kStoreyHeightM)
                    is_taken[point.x * columns / 256 * columns + point.y * columns / 256] = true;
            }
        }
        for (int column = 0; column < columns * columns; ++column) {
            if (!is_taken[column])
                floors.push_back({index.first * columns + column / columns,
                                  index.second * columns + column % columns, bottom_m});
        }
    }
    return floors;
}

/// In each square of the lattice and on each storey, the floor nearest to the square's middle.
std::vector<Eigen::Vector3f> on_lattice(const std::vector<Floor>& floors, float column_m,
                                        float spacing_m) {
    const auto middle_of = [&](const Eigen::Vector3f& place) -> Eigen::Array2f {
        return spacing_m * ((place.head<2>().array() / spacing_m).floor() + 0.5F);
    };
    const auto offset_of = [&](const Eigen::Vector3f& place) {
        return (place.head<2>().array() - middle_of(place)).square().sum();
    };
    std::map<std::pair<float, float>, std::vector<Eigen::Vector3f>> squares;
    for (const Floor& floor : floors) {
        const Eigen::Vector3f place(column_m * (static_cast<float>(floor.x) + 0.5F),
                                    column_m * (static_cast<float>(floor.y) + 0.5F), floor.z);
        std::vector<Eigen::Vector3f>& storeys =
            squares[{middle_of(place).x(), middle_of(place).y()}];
        const auto same = std::ranges::find_if(storeys, [&](const Eigen::Vector3f& other) {
            return std::abs(other.z() - place.z()) < kStoreyHeightM;
        });
        if (same == storeys.end()) {
            storeys.push_back(place);
        } else if (offset_of(place) < offset_of(*same)) {
            *same = place;
        }
    }
    std::vector<Eigen::Vector3f> places;
    for (const auto& [middle, storeys] : squares)
        places.insert(places.end(), storeys.begin(), storeys.end());
    return places;
}

/// On top of the highest roof, and far out in a field, a sensor sees nothing but the ground.
bool has_structure_near(const TiledCloud& cloud, const Eigen::Vector3f& floor, double range_m) {
    bool has_structure = false;
    for_tiles_round(cloud, static_cast<int>(std::floor(floor.x() / Tile::kSideM)),
                    static_cast<int>(std::floor(floor.y() / Tile::kSideM)),
                    static_cast<int>(range_m / 3 / Tile::kSideM), [&](const Tile& tile) {
                        has_structure |= tile.top_m > floor.z() + kMinHeadroomM;
                    });
    return has_structure || cloud.is_flat();
}

}  // namespace

std::vector<Pose> find_viewpoints(const TiledCloud& cloud, const SensorView& view, Job& job) {
    const auto spacing_m = static_cast<float>(view.spacing_m());
    const float column_m = spacing_m < Tile::kSideM ? 0.5F : 1;
    const auto columns = static_cast<int>(Tile::kSideM / column_m);
    // A 2-D LiDAR's scans do not tell its height. This is a usual one.
    const double height_m = !view.is_flat ? view.height_m : cloud.is_flat() ? 0 : 0.4;
    std::vector<TileFloors> of_tiles(cloud.tiles().size());
    job.for_each("Finding the ground", of_tiles.size(), [&](std::size_t i) {
        of_tiles[i] = floors_in(cloud.tiles()[i], columns, kMinHeadroomM);
    });
    std::vector<Floor> floors;
    double occupied = 0;
    for (const TileFloors& found : of_tiles) {
        floors.insert(floors.end(), found.floors.begin(), found.floors.end());
        occupied += static_cast<double>(found.occupied_columns);
    }
    floors =
        in_large_patches(floors, static_cast<std::size_t>(kMinFloorAreaM2 / column_m / column_m));
    const bool sees_ground = view.is_flat || view.height_m > 0;
    if (cloud.is_flat() || !sees_ground ||
        static_cast<double>(floors.size()) < kMinFloorShare * occupied)
        floors = floors_round_structure(cloud, columns);

    // Neighbouring views overlap by half.
    const int headings = view.view_deg < 360 ? static_cast<int>(std::ceil(720 / view.view_deg)) : 1;
    std::vector<Eigen::Vector3f> places = on_lattice(floors, column_m, spacing_m);
    for (int quarters = 5;
         quarters <= kMaxSpacingQuarters && places.size() * headings > kUsualMaxViewpoints;
         ++quarters)
        places = on_lattice(floors, column_m, spacing_m * static_cast<float>(quarters) / 4);
    std::vector<Pose> poses;
    for (const Eigen::Vector3f& floor : places) {
        job.throw_if_cancelled();
        if (!has_structure_near(cloud, floor, view.range_m)) continue;
        for (int heading = 0; heading < headings; ++heading)
            poses.push_back(Eigen::Translation3d(floor.x(), floor.y(), floor.z() + height_m) *
                            to_pose({0, 0, 360.0 * heading / headings}));
    }
    return poses;
}

}  // namespace loopscope
