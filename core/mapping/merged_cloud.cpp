#include "core/mapping/merged_cloud.h"

#include <utility>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr std::size_t kMaxShownScans = 1500;  // This is for each drive.
constexpr double kVoxelsInReach = 160;

/// Moves `count` items, picked at random, to the front.
template <typename Item>
void shuffle_front(std::vector<Item>& items, std::size_t count, Random random) {
    for (std::size_t i = 0; i < count; ++i)
        std::swap(items[i], items[i + random.below(items.size() - i)]);
}

Cloud sampled_structure(const MergedScans& drive, std::size_t number, double reach_m,
                        std::size_t max_points) {
    try {
        const PreparedScan scan = drive.prepare(number);
        Cloud cloud = above_ground(scan);
        std::erase_if(cloud,
                      [&](const Point& point) { return std::hypot(point.x, point.y) > reach_m; });
        cloud = voxel_filter(cloud, reach_m / kVoxelsInReach);
        const std::size_t count = std::min(cloud.size(), max_points);
        shuffle_front(cloud, count, Random(1, number));
        return transformed(Cloud(cloud.begin(), cloud.begin() + static_cast<std::ptrdiff_t>(count)),
                           scan.T_level_sensor.inverse());
    } catch (const InputError&) {
        return {};  // The run's warnings name damaged scans.
    }
}

}  // namespace

MergedCloud::MergedCloud(const std::vector<MergedScans>& drives, double sensor_reach_m, Job& job,
                         std::size_t max_points)
    : reach_m(std::max(0.6 * sensor_reach_m, 2.0)) {
    std::size_t first_number = 0;
    for (const MergedScans& drive : drives) {
        std::vector<Cloud> clouds(std::min(drive.size, kMaxShownScans));
        const auto number_of = [&](std::size_t i) { return i * drive.size / clouds.size(); };
        job.for_each("Merging the scans", clouds.size(), [&](std::size_t i) {
            clouds[i] = sampled_structure(drive, number_of(i), reach_m,
                                          max_points / drives.size() / clouds.size());
        });
        for (std::size_t i = 0; i < clouds.size(); ++i) {
            const auto slot = static_cast<std::uint32_t>(scan_numbers.size());
            scan_numbers.push_back(first_number + number_of(i));
            for (const Point& point : std::exchange(clouds[i], {}))
                points.push_back({{point.x, point.y, point.z}, point.intensity, slot});
        }
        first_number += drive.size;
    }
    points.shrink_to_fit();
    shuffle_front(points, points.size(), Random(2));
}

}  // namespace loopscope
