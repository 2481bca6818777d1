#include "core/export/drawn_paths.h"

namespace loopscope {
namespace {

std::vector<Pose> path_or_circle(const Drive& drive, double radius_m) {
    if (drive.has_trajectory()) return drive.path();
    std::vector<Pose> poses;
    for (std::size_t scan = 0; scan < drive.scans.size(); ++scan) {
        const double turn_deg =
            350.0 * static_cast<double>(scan) / static_cast<double>(drive.scans.size());
        poses.push_back(to_pose({0, 0, turn_deg}) * to_pose({radius_m, 0, 90}));
    }
    return poses;
}

Eigen::AlignedBox2d bounds_of(const std::vector<Pose>& poses) {
    Eigen::AlignedBox2d box;
    for (const Pose& pose : poses) box.extend(pose.translation().head<2>());
    return box;
}

void move_beside(const std::vector<Pose>& fixed, std::vector<Pose>& moved) {
    const Eigen::AlignedBox2d left = bounds_of(fixed);
    const Eigen::AlignedBox2d right = bounds_of(moved);
    const double gap_m = 0.2 * std::max(left.sizes().maxCoeff(), right.sizes().maxCoeff());
    const Pose shift = to_pose(
        {left.max().x() + gap_m - right.min().x(), left.center().y() - right.center().y(), 0});
    for (Pose& pose : moved) pose = shift * pose;
}

}  // namespace

DrawnPaths::DrawnPaths(const Study& study, const Result* result)
    : is_to_scale(study.drive().has_trajectory()),
      is_estimated(result != nullptr && result->is_estimated()) {
    query_poses = is_estimated ? result->estimate->poses : path_or_circle(study.drive(), 100);
    database_poses = !study.has_map() ? query_poses
                     : is_estimated   ? result->estimate->map_poses
                                      : path_or_circle(study.database_drive(), 60);
    is_side_by_side =
        study.has_map() && is_to_scale && !is_estimated &&
        (study.drive().ground_truth.empty() || study.database_drive().ground_truth.empty());
    if (is_side_by_side) move_beside(database_poses, query_poses);
}

}  // namespace loopscope
