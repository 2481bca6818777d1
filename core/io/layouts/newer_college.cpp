#include "core/base/files.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"

namespace loopscope {

std::optional<Recording> locate_newer_college(const Opening& opening) {
    const fs::path experiment =
        above_if_named(above_if_named(opening.path, {"ouster_scan"}), {"raw_format"});
    fs::path scan_folder = find_entry(find_entry(experiment, {"raw_format"}), {"ouster_scan"});
    if (scan_folder.empty()) scan_folder = find_entry(experiment, {"ouster_scan"});
    Recording recording{.scans = list_scans(scan_folder)};
    if (recording.scans.empty()) return std::nullopt;
    find_companions(experiment, recording);
    const fs::path own =
        find_entry(find_entry(experiment, {"ground_truth"}), {"registered_poses.csv"});
    if (!own.empty()) recording.pose_file = own;
    recording.adapt = [](Trajectory& trajectory) {
        if (trajectory.file.filename() != "registered_poses.csv") return;
        // The poses are of the device's base, on which the LiDAR is turned.
        trajectory.T_body_sensor = from_euler({-0.084, -0.025, 0.05}, {0, 0, to_radians(135)});
        trajectory.is_body_guessed = true;
    };
    return recording;
}

}  // namespace loopscope
