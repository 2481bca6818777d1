#include "ui/views/trajectory/drive_map.h"

namespace loopscope::ui {
namespace {

constexpr double kHeightToWidth = 0.45;

std::vector<Eigen::Vector3d> rising(const std::vector<Pose>& poses, double from_m, double to_m,
                                    const Pose& T_world_drive = Pose::Identity()) {
    std::vector<Eigen::Vector3d> places;
    for (const Pose& pose : poses) {
        const double share = static_cast<double>(places.size()) / static_cast<double>(poses.size());
        places.push_back(T_world_drive * pose.translation());
        places.back().z() = std::lerp(from_m, to_m, share);
    }
    return places;
}

}  // namespace

DriveMap::DriveMap(const Study& study, const Result* result)
    : DrawnPaths(study, result),
      query_steps(study.drive().uncertain_steps),
      has_map(study.has_map()) {
    if (has_map) map_steps = study.database_drive().uncertain_steps;
    Eigen::AlignedBox2d box;
    for (const Pose& pose : query_poses) box.extend(pose.translation().head<2>());
    const double top_m = kHeightToWidth * box.sizes().maxCoeff();
    const double start_m = has_map ? 0.6 * top_m : 0;
    queries = rising(query_poses, start_m, top_m);
    database = has_map ? rising(database_poses, 0, 0.4 * top_m) : queries;
    const Drive& drive = study.drive();
    if (drive.odometry.empty() || (drive.poses.empty() && !is_estimated)) return;
    odometry = rising(drive.odometry, start_m, top_m,
                      query_poses.front() * drive.odometry.front().inverse());
}

std::vector<Eigen::Vector3d> DriveMap::all_places(bool with_odometry) const {
    std::vector<Eigen::Vector3d> places = queries;
    places.insert(places.end(), database.begin(), database.end());
    if (with_odometry) places.insert(places.end(), odometry.begin(), odometry.end());
    for (const Eigen::Vector3d& place : queries) places.emplace_back(place.x(), place.y(), 0);
    return places;
}

}  // namespace loopscope::ui
