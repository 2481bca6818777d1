#pragma once

#include "core/base/job.h"
#include "core/study/study.h"

namespace loopscope {

/// What went into a merged cloud's file.
struct WrittenCloud {
    std::size_t points = 0;
    double voxel_m = 0;
    std::size_t unreadable_scans = 0;

    /// "1,234,567 points in voxels of 0.2 m".
    std::string text() const;
};

/// Throws UsageError unless the file's name ends in .pcd or .ply.
void require_cloud_ending(const std::filesystem::path& file);

/// Writes every scan, ground included, under a joint trajectory. The voxels grow until at most
/// `max_points` are left. Coordinates are doubles where floats would lose millimetres.
WrittenCloud write_merged_cloud(const std::filesystem::path& file, const Study& study,
                                const std::vector<Pose>& poses, const ParameterValues& settings,
                                Job& job, std::size_t max_points = 10'000'000);

}  // namespace loopscope
