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

}  // namespace

DrawnPaths::DrawnPaths(const Study& study, const Result* result)
    : is_to_scale(study.drive().has_trajectory()),
      is_estimated(result != nullptr && result->is_estimated()) {
    query_poses = is_estimated ? result->estimate->poses : path_or_circle(study.drive(), 100);
    database_poses = !study.has_map() ? query_poses
                     : is_estimated   ? result->estimate->map_poses
                                      : path_or_circle(study.database_drive(), 60);
    const std::vector<int> starts = study.loop_stages().links({}).starts;
    if (study.drives().front()->is_cloud()) cloud_poses = starts[1];
    for (std::size_t i = cloud_poses > 0 ? 1 : 0; i + 2 < starts.size(); ++i)
        map_lines.emplace_back(starts[i], starts[i + 1]);
    is_side_by_side =
        study.has_map() && is_to_scale && !is_estimated &&
        (study.drive().ground_truth.empty() || study.database_drive().ground_truth.empty());
    if (!is_side_by_side) return;
    if (study.database_drive().ground_truth.empty()) {
        std::vector<int> sizes = study.loop_stages().session_sizes();
        sizes.pop_back();
        SessionLinks(sizes, {}).set_apart(database_poses);
    }
    const Pose shift = shift_beside(database_poses, query_poses);
    for (Pose& pose : query_poses) pose = shift * pose;
}

}  // namespace loopscope
