#pragma once

#include "core/base/job.h"
#include "core/study/study.h"

namespace loopscope {

struct CloudFileOptions {
    double voxel_m = 0;  // With 0, it follows from how far the scans reach.
    bool has_doubles = false;
    std::size_t max_points = 10'000'000;  // The voxels grow until no more are left.
};

/// What went into a merged cloud's file.
struct WrittenCloud {
    std::size_t points = 0;
    double voxel_m = 0;
    std::size_t unreadable_scans = 0;
    Eigen::Vector3d origin = Eigen::Vector3d::Zero();  // This was taken off every point.
    std::vector<std::string> warnings;

    /// "1,234,567 points in voxels of 0.2 m".
    std::string text() const;
};

/// Throws UsageError unless the file's name ends in .pcd or .ply.
void require_cloud_ending(const std::filesystem::path& file);

/// Writes every scan, ground included, under a joint trajectory. Where floats would lose
/// millimetres, they count from an origin that the header states.
WrittenCloud write_merged_cloud(const std::filesystem::path& file, const Study& study,
                                const std::vector<Pose>& poses, const ParameterValues& settings,
                                Job& job, const CloudFileOptions& options = {});

}  // namespace loopscope
