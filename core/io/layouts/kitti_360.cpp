#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/kitti_calibration.h"

namespace loopscope {
namespace {

/// The drive meant by the data set's root, its data_3d_raw/, one drive, or a folder within that.
fs::path find_360_drive(const fs::path& folder) {
    const fs::path parent = find_entry(above_if_named(folder, {"data_3d_raw"}), {"data_3d_raw"});
    std::vector<std::string> drives;
    for (const fs::path& entry : list_folder(parent)) {
        if (!find_entry(entry, {"velodyne_points"}).empty()) drives.push_back(entry.filename());
    }
    if (drives.size() > 1)
        throw InputError(folder, fmt::format("holds several drives ({}). Open one, such as {}.",
                                             join(drives), (parent / drives[0]).string()));
    return drives.empty() ? above_if_named(above_if_named(folder, {"data"}), {"velodyne_points"})
                          : parent / drives[0];
}

Pose find_360_mounting(const fs::path& root, Recording& recording) {
    const fs::path calibration = find_entry(root, {"calibration"});
    const fs::path to_pose = find_entry(calibration, {"calib_cam_to_pose.txt"});
    const fs::path to_lidar = find_entry(calibration, {"calib_cam_to_velo.txt"});
    if (!to_pose.empty() && !to_lidar.empty()) return read_kitti_360_mounting(to_pose, to_lidar);
    recording.warnings.push_back(root.string() +
                                 ": calibration/ lacks calib_cam_to_pose.txt or "
                                 "calib_cam_to_velo.txt, so the car's usual mounting is taken.");
    return from_euler({0.81, 0.32, -0.83}, {kPi, 0, 0});  // The IMU has z down.
}

}  // namespace

std::optional<Recording> locate_kitti_360(const Opening& opening) {
    const fs::path drive = find_360_drive(opening.path);
    if (lower_case(drive.parent_path().filename().string()) != "data_3d_raw") return std::nullopt;
    const fs::path root = drive.parent_path().parent_path();
    const fs::path velodyne = find_entry(drive, {"velodyne_points"});
    const fs::path poses =
        find_entry(find_entry(root, {"data_poses"}), {drive.filename().string()});
    Recording recording{.name = drive.filename(),
                        .folder = drive,
                        .scans = list_scans(find_entry(velodyne, {"data"})),
                        .pose_file = find_entry(poses, {"poses.txt"}),
                        .times_file = find_entry(velodyne, {"timestamps.txt"})};
    if (recording.scans.empty() || recording.pose_file.empty()) return std::nullopt;
    recording.adapt = [own = recording.pose_file,
                       T_imu_lidar = find_360_mounting(root, recording)](Trajectory& trajectory) {
        if (trajectory.file != own) return;
        // Each line starts with a frame's number. Frames in which the car stands have none.
        trajectory.form = "frame numbers and 3×4 matrices";
        trajectory.stamps_ns.clear();
        trajectory.T_body_sensor = T_imu_lidar;
    };
    return recording;
}

}  // namespace loopscope
