#include "core/preprocess/voxels.h"

#include <bit>
#include <cstdint>

namespace loopscope {
namespace {

/// 21 bits an axis, which at 0.1 m covers the 100 km that readers allow.
std::uint64_t voxel_key(const Point& point, double voxels_a_metre) {
    const auto index = [&](float coordinate) {
        return static_cast<std::uint64_t>(
                   static_cast<std::int64_t>(coordinate * voxels_a_metre + 0x1p30)) &
               0x1FFFFF;
    };
    return index(point.x) << 42 | index(point.y) << 21 | index(point.z);
}

}  // namespace

Cloud voxel_filter(std::span<const Point> points, double voxel_m) {
    // Open addressing in one flat array: several times faster here than std::unordered_map.
    constexpr std::uint32_t kFree = UINT32_MAX;
    const std::size_t slot_count = std::bit_ceil(points.size() * 3 / 2 + 2);
    const int hash_shift = 64 - std::countr_zero(slot_count);
    std::vector<std::uint32_t> slots(slot_count, kFree);
    std::vector<std::uint64_t> keys;
    std::vector<float> counts;
    Cloud sums;

    const double voxels_a_metre = 1 / voxel_m;
    for (const Point& point : points) {
        const std::uint64_t key = voxel_key(point, voxels_a_metre);
        std::size_t slot = key * 0x9E3779B97F4A7C15ULL >> hash_shift;
        while (slots[slot] != kFree && keys[slots[slot]] != key)
            slot = (slot + 1) & (slot_count - 1);
        if (slots[slot] == kFree) {
            slots[slot] = static_cast<std::uint32_t>(keys.size());
            keys.push_back(key);
            counts.push_back(1);
            sums.push_back(point);
            continue;
        }
        Point& sum = sums[slots[slot]];
        sum = {sum.x + point.x, sum.y + point.y, sum.z + point.z, sum.intensity + point.intensity};
        counts[slots[slot]] += 1;
    }
    for (std::size_t i = 0; i < sums.size(); ++i) {
        Point& sum = sums[i];
        sum = {sum.x / counts[i], sum.y / counts[i], sum.z / counts[i], sum.intensity / counts[i]};
    }
    return sums;
}

}  // namespace loopscope
