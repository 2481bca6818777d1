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
    : DrawnPaths(study, result), has_map(study.has_map()) {
    const Drive& drive = study.drive();
    const std::vector<Pose>* given = &drive.odometry;
    if (result != nullptr && result->odometry) {
        const ScanOdometry& own = result->odometry->sessions.back();
        // A drive that has only reference poses is not drawn by its odometry.
        if (!drive.odometry.empty()) query_steps = own.uncertain_steps;
        if (has_map && !study.database_drive().odometry.empty())
            std::ranges::copy_if(
                result->odometry->uncertain_steps, std::back_inserter(map_steps),
                [&](const UncertainStep& step) { return step.scan < std::ssize(database_poses); });
        if (own.is_matched) corrections_m = own.report.corrections_m;
        if (!own.report.given.empty()) given = &own.report.given;
    }
    Eigen::AlignedBox2d box;
    for (const Pose& pose : query_poses) box.extend(pose.translation().head<2>());
    const double top_m = kHeightToWidth * box.sizes().maxCoeff();
    const double start_m = has_map ? 0.6 * top_m : 0;
    queries = rising(query_poses, start_m, top_m);
    database = has_map ? rising(database_poses, 0, 0.4 * top_m) : queries;
    for (int scan = 0; scan < cloud_poses; ++scan) database[scan].z() = 0;
    if (given->empty() || (drive.ground_truth.empty() && !is_estimated && corrections_m.empty()))
        return;
    odometry = rising(*given, start_m, top_m, query_poses.front() * given->front().inverse());
}

std::vector<Eigen::Vector3d> DriveMap::all_places(bool with_odometry) const {
    std::vector<Eigen::Vector3d> places = queries;
    places.insert(places.end(), database.begin(), database.end());
    if (with_odometry) places.insert(places.end(), odometry.begin(), odometry.end());
    for (const Eigen::Vector3d& place : queries) places.emplace_back(place.x(), place.y(), 0);
    return places;
}

}  // namespace loopscope::ui
