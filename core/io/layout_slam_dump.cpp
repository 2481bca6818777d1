#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/folder_listing.h"
#include "core/io/layout.h"

namespace loopscope {

/// The save folder of SC-LIO-SAM, SC-A-LOAM and FAST_LIO_SLAM.
std::optional<DriveFiles> locate_slam_dump(const fs::path& folder) {
    const bool inside = lower_case(folder.filename().string()) == "scans";
    const fs::path dump = inside ? folder.parent_path() : folder;
    DriveFiles files{.name = dump.filename(),
                     .poses = find_entry(dump, {"optimized_poses.txt"}),
                     .odometry = find_entry(dump, {"odom_poses.txt"}),
                     .times = find_entry(dump, {"times.txt"}),
                     .folder = dump,
                     .poses_may_lag = true};
    if (files.poses.empty()) return std::nullopt;
    files.scans = list_scans(find_entry(dump, {"scans"}));
    if (files.scans.empty()) return std::nullopt;
    return files;
}

}  // namespace loopscope
