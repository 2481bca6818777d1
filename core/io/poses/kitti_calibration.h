#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// T_camera_lidar for a camera (x right, y down, z forward) at the LiDAR's own place.
Pose bare_camera_axes();

/// T_camera_lidar from the `Tr:` line of a calib.txt; none if it has no such line.
std::optional<Pose> read_kitti_calibration(const std::filesystem::path& file);

/// The transform in the `R:` and `T:` lines of one of KITTI raw's calibration files.
Pose read_rotation_and_translation(const std::filesystem::path& file);

/// T_imu_lidar, from KITTI-360's calib_cam_to_pose.txt and calib_cam_to_velo.txt.
Pose read_kitti_360_mounting(const std::filesystem::path& camera_to_pose,
                             const std::filesystem::path& camera_to_lidar);

/// The share of the path that runs along the poses' own z axis: near 1 for a forward camera, near 0
/// for a LiDAR. None if the poses hardly move.
std::optional<double> travel_share_along_z(const std::vector<Pose>& poses);

/// Camera poses in a camera world as LiDAR poses in a z-up world: Tr⁻¹ · P · Tr.
std::vector<Pose> to_lidar_poses(std::vector<Pose> poses, const Pose& T_camera_lidar);

}  // namespace loopscope
