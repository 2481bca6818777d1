#include <optional>

#include "core/base/files.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/pose_columns.h"

namespace loopscope {

std::optional<Recording> locate_mulran(const Opening& opening) {
    const fs::path sequence =
        above_if_named(above_if_named(opening.path, {"ouster"}), {"sensor_data"});
    const fs::path sensor_data = find_entry(sequence, {"sensor_data"});
    fs::path scan_folder = find_entry(sequence, {"ouster"});
    if (scan_folder.empty()) scan_folder = find_entry(sensor_data, {"ouster"});
    Recording recording{.name = sequence.filename(),
                        .folder = sequence,
                        .scans = list_scans(scan_folder),
                        .pose_file = find_entry(sequence, {"global_pose.csv"})};
    if (recording.scans.empty() ||
        (recording.pose_file.empty() && sensor_data.empty() && opening.source.poses.empty()))
        return std::nullopt;
    recording.adapt = [](Trajectory& trajectory) {
        if (trajectory.form != kStampedMatrixForm) return;
        // The LiDAR's x points backwards.
        trajectory.T_body_sensor = from_euler(
            {1.7042, -0.021, 1.8047}, to_radians(1) * Eigen::Vector3d(0.0001, 0.0003, 179.6654));
    };
    return recording;
}

}  // namespace loopscope
