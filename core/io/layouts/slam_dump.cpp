#include <optional>

#include "core/base/files.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"

namespace loopscope {

/// The save folder of SC-LIO-SAM, SC-A-LOAM and FAST_LIO_SLAM.
std::optional<Recording> locate_slam_dump(const Opening& opening) {
    const fs::path dump = above_if_named(opening.path, {"scans"});
    Recording recording{.name = dump.filename(),
                        .folder = dump,
                        .pose_file = find_entry(dump, {"optimized_poses.txt"}),
                        .odometry_file = find_entry(dump, {"odom_poses.txt"}),
                        .times_file = find_entry(dump, {"times.txt"}),
                        .poses_may_lag = true};
    if (recording.pose_file.empty() && recording.odometry_file.empty()) return std::nullopt;
    recording.scans = list_scans(find_entry(dump, {"scans"}));
    if (recording.scans.empty()) return std::nullopt;
    return recording;
}

}  // namespace loopscope
