#include "core/io/drive.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/kitti_calibration.h"
#include "core/io/layout.h"
#include "core/io/pose_pairing.h"

namespace loopscope {
namespace {

constexpr double kCameraTravelShare = 0.8;

std::pair<const Layout*, DriveFiles> locate(const DriveSource& source) {
    std::vector<std::string> names;
    for (const Layout& layout : kLayouts) names.push_back(layout.name);
    if (!source.format.empty() && std::ranges::find(names, source.format) == names.end()) {
        throw UsageError(fmt::format("There is no format {}. The formats are: {}.",
                                     excerpt(source.format), join(names)));
    }
    std::error_code error;
    if (!fs::is_directory(source.path, error)) {
        throw InputError(source.path, fs::exists(source.path, error)
                                          ? "is a file. Open the folder that holds the drive."
                                          : "no such folder. Check the path.");
    }
    for (const Layout& layout : kLayouts) {
        if (!source.format.empty() && source.format != layout.name) continue;
        if (auto files = layout.locate(tidy_path(source.path))) return {&layout, std::move(*files)};
    }
    if (!source.format.empty()) {
        throw InputError(source.path, fmt::format("is not in the {} layout. Leave out --format to "
                                                  "have the layout detected.",
                                                  source.format));
    }
    throw InputError(
        source.path,
        "no scans found. Open a folder that has .bin, .pcd or .png files "
        "in it or in a folder directly below it, a KITTI sequence, or stereo-odometry output.");
}

/// Reads a trajectory and, if it is a camera's, turns it into the LiDAR's.
Trajectory read_lidar_trajectory(const fs::path& file, const fs::path& calibration,
                                 std::vector<std::string>& warnings) {
    Trajectory trajectory = read_trajectory(file);
    const auto along_z = travel_share_along_z(trajectory.poses);
    if (along_z && *along_z < kCameraTravelShare) return trajectory;

    auto T_camera_lidar = calibration.empty() ? std::nullopt : read_kitti_calibration(calibration);
    if (!T_camera_lidar && along_z) {
        T_camera_lidar = bare_camera_axes();
        warnings.push_back(fmt::format(
            "{}: the poses move along their own z axis, as a camera's do, and no calib.txt gives "
            "Tr. The axes are swapped to the LiDAR's; add calib.txt for the exact mounting.",
            file.string()));
    }
    if (T_camera_lidar) trajectory.poses = to_lidar_poses(trajectory.poses, *T_camera_lidar);
    return trajectory;
}

/// Scans without a pose leave the drive.
void attach_poses(const DriveFiles& files, Drive& drive) {
    const Trajectory trajectory =
        read_lidar_trajectory(files.poses, files.calibration, drive.warnings);
    const auto poses = pair_poses(files, trajectory, files.poses, drive.warnings);
    drive.pose_file = files.poses;
    drive.scans.clear();
    std::vector<std::int64_t> stamps = trajectory.stamps_ns;
    try {
        if (stamps.size() != files.scans.size()) stamps = scan_stamps(files);
    } catch (const InputError& error) {
        stamps.clear();
        drive.warnings.push_back(fmt::format("{} The times are not used.", error.what()));
    }
    for (std::size_t scan = 0; scan < poses.size(); ++scan) {
        if (const std::optional<Pose>& pose = poses[scan]) {
            drive.scans.push_back(files.scans[scan]);
            drive.poses.push_back(*pose);
            if (!stamps.empty()) drive.stamps_ns.push_back(stamps[scan]);
        }
    }
    if (drive.scans.size() == files.scans.size()) return;
    const auto left_out = std::ranges::mismatch(files.scans, drive.scans).in1;
    drive.warnings.push_back(fmt::format(
        "{}: it has no pose for {} of the {}, the first being {}. Those scans are left out.",
        files.poses.string(), with_commas(files.scans.size() - drive.scans.size()),
        counted(files.scans.size(), "scan"), left_out->filename().string()));
}

/// Odometry is an extra, so trouble with it is a warning.
void attach_odometry(const DriveFiles& files, Drive& drive) {
    try {
        std::vector<std::string> repeated;  // the reference poses have given the same warnings
        const Trajectory trajectory =
            read_lidar_trajectory(files.odometry, files.calibration, repeated);
        const auto poses = pair_poses(files, trajectory, files.odometry, repeated);
        for (std::size_t scan = 0;
             scan < poses.size() && drive.odometry.size() < drive.scans.size(); ++scan) {
            if (files.scans[scan] != drive.scans[drive.odometry.size()]) continue;
            const std::optional<Pose>& pose = poses[scan];
            if (!pose) throw InputError(files.odometry, "it has no pose for some scans.");
            drive.odometry.push_back(*pose);
        }
    } catch (const InputError& error) {
        drive.odometry.clear();
        drive.warnings.push_back(fmt::format("{} The odometry is not used.", error.what()));
    }
}

}  // namespace

Drive read_drive(const DriveSource& source) {
    auto [layout, files] = locate(source);
    if (!source.poses.empty()) files.poses = source.poses;
    Drive drive = layout->read != nullptr ? layout->read(files) : Drive{.scans = files.scans};
    drive.name = files.name;
    drive.format = layout->name;
    drive.simulated = fs::exists(files.folder / kSimulatedMarker);
    if (layout->read != nullptr || files.poses.empty()) return drive;

    attach_poses(files, drive);
    if (!files.odometry.empty()) attach_odometry(files, drive);
    if (source.poses.empty() &&
        files.poses == files.odometry) {  // drift would make true loops look false
        drive.poses.clear();
        drive.pose_file.clear();
    }
    return drive;
}

std::vector<Pose> Drive::path() const {
    if (!poses.empty()) return poses;
    if (!odometry.empty()) return odometry;
    std::vector<Pose> line;
    for (std::size_t scan = 0; scan < scans.size(); ++scan)
        line.push_back(to_pose({static_cast<double>(scan), 0, 0}));
    return line;
}

}  // namespace loopscope
