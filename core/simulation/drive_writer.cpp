#include "core/simulation/drive_writer.h"

#include <fmt/format.h>
#include <regex>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/drives/stereo_odometry.h"
#include "core/io/poses/kitti_calibration.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/scans/kitti_bin.h"
#include "core/simulation/route.h"

namespace loopscope {
namespace {

constexpr double kSpeedMPerS = 10;
constexpr double kRobotSpeedMPerS = 1;
constexpr std::string_view kSequence = "sequences/00";
constexpr std::string_view kSceneFile = "scene.toml";

/// KITTI's pose files hold the camera's poses.
std::string camera_pose_rows(const std::vector<Pose>& poses) {
    std::string rows;
    for (const Pose& pose : to_lidar_poses(poses, bare_camera_axes().inverse()))
        rows += to_kitti_row(pose);
    return rows;
}

std::vector<Pose> written_poses(const Simulator& simulator) {
    std::vector<Pose> poses = simulator.poses();
    if (!simulator.plan().has_own_origin) return poses;
    Pose T_scene_start = to_pose(to_planar(poses.front()));
    T_scene_start.translation() = poses.front().translation();
    for (Pose& pose : poses) pose = T_scene_start.inverse() * pose;
    return poses;
}

/// Gives the folder of the drive itself.
fs::path write_lidar(const Simulator& simulator, const fs::path& root, Job& job) {
    const std::vector<Pose> poses = written_poses(simulator);
    fs::path sequence = root / kSequence;
    fs::create_directories(sequence / "velodyne");
    fs::create_directories(root / "poses");
    job.for_each("Simulating scans", poses.size(), [&](std::size_t number) {
        write_new_file(sequence / fmt::format("velodyne/{:06}.bin", number),
                       as_kitti_bin(simulator.scan(number)));
    });
    const double speed_m_per_s =
        simulator.plan().has_wheel_odometry ? kRobotSpeedMPerS : kSpeedMPerS;
    std::string times;
    for (std::size_t number = 0; number < poses.size(); ++number)
        times += fmt::format("{:.6e}\n",
                             static_cast<double>(number) * simulator.plan().step_m / speed_m_per_s);
    write_new_file(sequence / "times.txt", times);
    write_new_file(sequence / "calib.txt", "Tr: " + to_kitti_row(bare_camera_axes()));
    write_new_file(sequence / "odometry.txt",
                   camera_pose_rows(drifting_odometry(poses, simulator.plan())));
    write_new_file(root / "poses/00.txt", camera_pose_rows(poses));
    return sequence;
}

/// The odometry's world is its first camera frame.
fs::path write_stereo(const Simulator& simulator, const fs::path& root, Job& job) {
    const std::vector<Pose> odometry = drifting_odometry(simulator.poses(), simulator.plan());
    const Pose T_camera_sensor = bare_camera_axes();
    std::vector<std::string> pose_rows(odometry.size());
    std::vector<std::string> point_rows(odometry.size());
    job.for_each("Simulating keyframes", odometry.size(), [&](std::size_t id) {
        const Pose T_world_sensor = T_camera_sensor * odometry.front().inverse() * odometry[id];
        pose_rows[id] =
            fmt::format("{} {}", id, to_kitti_row(T_camera_sensor * T_world_sensor.inverse()));
        for (const auto& [x, y, z, grey] : transformed(simulator.scan(id), T_world_sensor))
            point_rows[id] += fmt::format("{} {:.3f} {:.3f} {:.3f} {:.1f}\n", id, x, y, z, grey);
    });
    write_new_file(root / kStereoPoseFile, join(pose_rows, ""));
    write_new_file(root / kStereoPointFile, join(point_rows, ""));
    write_new_file(root / "gt.txt", camera_pose_rows(written_poses(simulator)));
    return root;
}

}  // namespace

void write_drive(const Simulator& simulator, const fs::path& folder, Job& job) {
    create_folder_atomically(folder, [&](const fs::path& root) {
        const fs::path drive =
            (simulator.sensor().is_stereo() ? write_stereo : write_lidar)(simulator, root, job);
        write_new_file(drive / kSceneFile, simulator.scene_text());
        write_new_file(
            drive / kSimulatedMarker,
            fmt::format("Simulated by Loopscope: drive {}, sensor {}, seed {}.\n",
                        simulator.plan().name, simulator.sensor().name, simulator.plan().seed));
    });
}

bool is_written_drive(const fs::path& folder) {
    return fs::exists(folder / kSimulatedMarker) ||
           fs::exists(folder / kSequence / kSimulatedMarker);
}

std::unique_ptr<Simulator> simulator_of(const fs::path& drive_folder) {
    const fs::path scene_file = drive_folder / kSceneFile;
    if (!fs::exists(scene_file) || !fs::exists(drive_folder / kSimulatedMarker)) return nullptr;
    const std::string marker = read_text(drive_folder / kSimulatedMarker).substr(0, 1000);
    std::smatch named;
    if (!std::regex_search(marker, named,
                           std::regex(R"(drive (.*), sensor (.*), seed (-?\d{1,10})\.)")))
        return nullptr;
    const Scene scene = parse_scene(read_text(scene_file), scene_file);
    DrivePlan plan = scene.drive(named.str(1));
    plan.seed = static_cast<int>(std::stoll(named.str(3)));
    return std::make_unique<Simulator>(scene, plan, scene.sensor(named.str(2)));
}

}  // namespace loopscope
