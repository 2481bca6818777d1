#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace loopscope {

/// Where a drive's files are. A path is empty where there is no such file.
struct DriveFiles {
    std::string name;
    std::vector<std::filesystem::path> scans;
    std::filesystem::path poses;
    std::filesystem::path odometry;
    std::filesystem::path times;
    std::filesystem::path calibration;
    std::filesystem::path folder;  // the drive's own folder, above any scan folder
    bool poses_may_lag = false;    // the writer saves poses less often than scans
};

struct Drive;

/// A way of arranging a drive in folders.
struct Layout {
    std::string name;  // for --format

    /// None if the folder is not in this layout.
    std::optional<DriveFiles> (*locate)(const std::filesystem::path& folder);

    /// For a layout whose scans are not one file each.
    Drive (*read)(const DriveFiles& files) = nullptr;
};

std::optional<DriveFiles> locate_kitti(const std::filesystem::path& folder);
std::optional<DriveFiles> locate_slam_dump(const std::filesystem::path& folder);
std::optional<DriveFiles> locate_stereo_odometry(const std::filesystem::path& folder);
std::optional<DriveFiles> locate_scan_folder(const std::filesystem::path& folder);
std::optional<DriveFiles> locate_image_folder(const std::filesystem::path& folder);

Drive read_stereo_drive(const DriveFiles& files);

/// In the order in which they are tried.
inline const std::vector<Layout> kLayouts = {
    {"kitti", locate_kitti},
    {"slam-dump", locate_slam_dump},
    {"stereo-odometry", locate_stereo_odometry, read_stereo_drive},
    {"scans", locate_scan_folder},
    {"bev-images", locate_image_folder},
};

}  // namespace loopscope
