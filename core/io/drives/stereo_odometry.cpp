#include "core/io/drives/stereo_odometry.h"

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cmath>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/number_table.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/kitti_calibration.h"
#include "core/io/poses/trajectory_file.h"

namespace loopscope {
namespace {

constexpr int kWarmUpKeyframes = 30;
constexpr double kAtOriginM = 1;
constexpr double kJumpM = 5;  // tells a restart from a vehicle that really returns to the origin

int id_of(const NumberRow& row, std::size_t columns, std::string_view layout,
          const fs::path& file) {
    if (row.values.size() != columns) {
        throw InputError(file, row.line,
                         fmt::format("found {}, but each line must hold {}: {}.",
                                     counted(row.values.size(), "value"), columns, layout));
    }
    const double id = row.values.front();
    if (id >= 0 && id < INT_MAX && id == std::floor(id)) return static_cast<int>(id);
    throw InputError(file, row.line,
                     excerpt(row.first_text) +
                         " is not an image number. Start each line with the keyframe's id.");
}

/// Fills in the ids, and gives T_camera_world as the file has it.
std::vector<Pose> read_keyframes(const fs::path& file, StereoHistory& history) {
    std::vector<Pose> poses;
    for (const NumberRow& row : read_number_table(file)) {
        const int id =
            id_of(row, 13, "the id, then the 3×4 world-to-camera matrix row by row", file);
        if (!history.ids.empty() && id <= history.ids.back()) {
            throw InputError(file, row.line,
                             fmt::format("id {} follows id {}, but ids must rise. Sort the lines, "
                                         "and keep one run to a file.",
                                         id, history.ids.back()));
        }
        const auto pose = pose_from_rows(std::span(row.values).last<12>());
        if (!pose)
            throw InputError(file, row.line,
                             "the 12 values after the id are not a rotation and a translation. "
                             "Write the 3×4 matrix row by row.");
        history.ids.push_back(id);
        poses.push_back(*pose);
    }
    return poses;
}

/// A restart puts the camera back at the origin. Gives the number of those after the first start.
int join_runs(const std::vector<Pose>& T_camera_world, StereoHistory& history) {
    std::vector<Pose> poses;
    poses.reserve(T_camera_world.size());
    for (const Pose& pose : T_camera_world) poses.push_back(pose.inverse());
    poses = to_lidar_poses(poses, bare_camera_axes());
    Pose T_joined_run = Pose::Identity();
    int start = 0;
    int restarts = 0;
    for (int i = 0; i < std::ssize(poses); ++i) {
        if (i > 0 && poses[i].translation().norm() < kAtOriginM) {
            const bool jumped =
                (poses[i].translation() - poses[i - 1].translation()).norm() > kJumpM;
            if (jumped || start == i - 1) start = i;
            if (jumped) T_joined_run = history.odometry.back();
            if (jumped) ++restarts;
        }
        history.odometry.push_back(T_joined_run * poses[i]);
        history.starts.push_back(start);
        if (i - start >= kWarmUpKeyframes) history.keyframe_of_scan.push_back(i);
    }
    return restarts;
}

/// A point goes to the first keyframe that is not older than it.
void read_points(const fs::path& file, const std::vector<Pose>& T_camera_world,
                 StereoHistory& history) {
    const Pose T_sensor_camera = bare_camera_axes().inverse();
    history.hosted.resize(history.ids.size());
    for_each_number_row(file, NonFinite::kept, [&](const NumberRow& row) {
        const int id = id_of(row, 5, "id x y z intensity", file);
        const auto host = std::ranges::lower_bound(history.ids, id) - history.ids.begin();
        if (host == std::ssize(history.ids)) return;
        const Eigen::Vector3f place =
            (T_sensor_camera * (T_camera_world[host] * Eigen::Vector3d(&row.values[1])))
                .cast<float>();
        const auto grey = static_cast<float>(row.values[4]);
        if (place.allFinite() && std::isfinite(grey)) {
            history.hosted[host].cloud.push_back({place.x(), place.y(), place.z(), grey});
        } else {
            ++history.hosted[host].dropped;
        }
    });
}

/// Rows of northing, easting and down.
std::vector<Pose> poses_along(const std::vector<NumberRow>& rows) {
    std::vector<Pose> poses;
    for (const NumberRow& row : rows)
        poses.emplace_back(Eigen::Translation3d(row.values[1], row.values[0], -row.values[2]));
    return facing_along_track(std::move(poses));
}

void attach_reference(const fs::path& file, const StereoHistory& history, Drive& drive) {
    const auto rows = read_number_table(file);
    const bool places_only = rows.front().values.size() == 3;
    std::vector<Pose> by_id = places_only ? poses_along(rows) : read_trajectory(file).poses;
    if (places_only) {
        drive.warnings.push_back(no_headings_warning(file));
    } else if (travel_share_along_z(by_id).value_or(1) > 0.5) {
        by_id = to_lidar_poses(by_id, bare_camera_axes());
    }
    if (history.ids.back() >= std::ssize(by_id)) {
        throw InputError(file, fmt::format("has {}, but the keyframe ids run to {}. It needs a "
                                           "line for every image, counted from 0.",
                                           counted(by_id.size(), "pose"), history.ids.back()));
    }
    drive.pose_file = file;
    for (const int keyframe : history.keyframe_of_scan)
        drive.ground_truth.poses.push_back(by_id[history.ids[keyframe]]);
}

}  // namespace

Drive read_stereo_drive(const Recording& files) {
    Drive drive;
    const auto history = std::make_shared<StereoHistory>();
    const std::vector<Pose> T_camera_world = read_keyframes(files.odometry_file, *history);
    if (const int restarts = join_runs(T_camera_world, *history); restarts > 0) {
        drive.warnings.push_back(fmt::format(
            "{}: the odometry has {}. The {} keyframes after each only accumulate points, "
            "and the odometry is joined across the gap.",
            files.odometry_file.string(), counted(restarts, "restart"), kWarmUpKeyframes));
    }
    if (history->keyframe_of_scan.empty()) {
        throw InputError(files.odometry_file,
                         fmt::format("has {}, but the first {} after the camera moves off only "
                                     "accumulate points. Give a longer run.",
                                     counted(history->ids.size(), "keyframe"), kWarmUpKeyframes));
    }
    fs::path point_file = find_entry(files.folder, {kStereoPointFile});
    if (point_file.empty()) {
        point_file = files.folder / kStereoPointFile;
    } else {
        read_points(point_file, T_camera_world, *history);
    }
    drive.scans.assign(history->keyframe_of_scan.size(), point_file);
    for (const int keyframe : history->keyframe_of_scan)
        drive.odometry.push_back(history->odometry[keyframe]);
    if (!files.pose_file.empty()) attach_reference(files.pose_file, *history, drive);
    drive.stereo = history;
    return drive;
}

}  // namespace loopscope
