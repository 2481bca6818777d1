#include "core/preprocess/voxels.h"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace loopscope {
namespace {

/// 21 bits an axis, which at 0.1 m covers the 100 km that readers allow.
std::uint64_t voxel_key(const Point& point, double across, double up) {
    const auto index = [](double cells) {
        return static_cast<std::uint64_t>(static_cast<std::int64_t>(cells + 0x1p30)) & 0x1FFFFF;
    };
    return index(point.x * across) << 42 | index(point.y * across) << 21 | index(point.z * up);
}

}  // namespace

std::vector<std::uint32_t> number_cells(std::span<const Point> points, double width_m,
                                        double height_m) {
    // Open addressing in one flat array: several times faster here than std::unordered_map.
    constexpr std::uint32_t kFree = UINT32_MAX;
    const std::size_t slot_count = std::bit_ceil(points.size() * 3 / 2 + 2);
    const int hash_shift = 64 - std::countr_zero(slot_count);
    std::vector<std::uint32_t> slots(slot_count, kFree);
    std::vector<std::uint64_t> keys;
    std::vector<std::uint32_t> cells;
    cells.reserve(points.size());

    const double across = 1 / width_m;
    const double up = 1 / height_m;
    for (const Point& point : points) {
        const std::uint64_t key = voxel_key(point, across, up);
        // Points come in the order of the sweep, so many lie in the cell of the one before.
        if (!cells.empty() && key == keys[cells.back()]) {
            cells.push_back(cells.back());
            continue;
        }
        std::size_t slot = key * 0x9E3779B97F4A7C15ULL >> hash_shift;
        while (slots[slot] != kFree && keys[slots[slot]] != key)
            slot = (slot + 1) & (slot_count - 1);
        if (slots[slot] == kFree) {
            slots[slot] = static_cast<std::uint32_t>(keys.size());
            keys.push_back(key);
        }
        cells.push_back(slots[slot]);
    }
    return cells;
}

Cloud voxel_filter(std::span<const Point> points, double voxel_m) {
    const std::vector<std::uint32_t> cells = number_cells(points, voxel_m, voxel_m);
    Cloud sums(cells.empty() ? 0 : std::ranges::max(cells) + 1);
    std::vector<float> counts(sums.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Point& point = points[i];
        Point& sum = sums[cells[i]];
        sum = {sum.x + point.x, sum.y + point.y, sum.z + point.z, sum.intensity + point.intensity};
        counts[cells[i]] += 1;
    }
    for (std::size_t i = 0; i < sums.size(); ++i) {
        Point& sum = sums[i];
        sum = {sum.x / counts[i], sum.y / counts[i], sum.z / counts[i], sum.intensity / counts[i]};
    }
    return sums;
}

}  // namespace loopscope
