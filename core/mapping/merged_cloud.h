#pragma once

#include "core/base/job.h"
#include "core/preprocess/prepared_scan.h"

namespace loopscope {

/// A point in its own scan's sensor frame, so that it can be laid out under any trajectory.
struct MapPoint {
    Eigen::Vector3f place;
    float intensity = 0;
    std::uint32_t slot = 0;  // This is its scan's index in MergedCloud::scan_numbers.
};

/// The scans of one drive.
struct MergedScans {
    std::size_t size = 0;
    /// Any thread may call this. If it throws InputError, the scan is passed over.
    std::function<PreparedScan(std::size_t)> prepare;
};

/// A sample of the structure of one drive or two, for display. Its size is bounded, however long
/// the drives are.
struct MergedCloud {
    static constexpr std::size_t kMaxPoints = 2'500'000;

    /// With two drives, the map drive comes first, here and in each trajectory.
    MergedCloud(const std::vector<MergedScans>& drives, double sensor_reach_m, Job& job,
                std::size_t max_points = kMaxPoints);

    /// They are shuffled, so that any leading part is an even sample of the whole.
    std::vector<MapPoint> points;
    std::vector<std::size_t> scan_numbers;  // These are rows of a joint trajectory.
    double reach_m = 0;                     // No point lies further from its sensor.
};

}  // namespace loopscope
