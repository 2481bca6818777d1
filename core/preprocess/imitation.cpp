#include "core/preprocess/imitation.h"

#include <algorithm>

#include "core/geometry/scan_kind.h"
#include "core/preprocess/voxels.h"

namespace loopscope {

LocalPoints accumulate_points(const FrameHistory& frames, const ParameterValues& settings,
                              double margin) {
    const auto range_m = static_cast<float>(settings[kImitateRange]);
    const double history_m = settings[kImitateHistory];
    const bool late_entry = settings[kLateEntry];
    const double m_per_rad = history_m_per_rad(settings);
    const Pose T_current_world = frames.odometry.back().inverse();
    LocalPoints local;
    std::vector<Eigen::Vector3f> path;  // from the current frame backwards
    double travel_m = 0;
    for (std::size_t frame = frames.odometry.size(); frame-- > 0;) {
        const Pose T_current_frame = T_current_world * frames.odometry[frame];
        const Eigen::Vector3f origin = T_current_frame.translation().cast<float>();
        if (!path.empty()) travel_m += (origin - path.back()).norm();
        if (!path.empty() && m_per_rad > 0)
            travel_m += m_per_rad * rotation_vector_of(frames.odometry[frame].linear().transpose() *
                                                       frames.odometry[frame + 1].linear())
                                        .norm();
        // Two spheres this far apart share nothing, so the list was wholly renewed since then.
        if (travel_m > history_m || origin.norm() >= 2 * range_m) break;
        path.push_back(origin);

        const std::shared_ptr<const Cloud> own = frames.points(frame);
        if (!own) continue;
        // An odometry's tilt would make a 2-D LiDAR's submap look like a cloud.
        for (const Point& point : transformed(
                 *own, is_flat(*own) ? to_pose(to_planar(T_current_frame)) : T_current_frame)) {
            const Eigen::Vector3f place(point.x, point.y, point.z);
            const auto has_left = [&](const Eigen::Vector3f& centre) {
                return (place - centre).norm() >= range_m;
            };
            if (place.norm() >= margin * range_m ||
                (!late_entry && std::ranges::any_of(path, has_left)))
                continue;
            local.cloud.push_back(point);
            local.frames_back.push_back(static_cast<int>(path.size()) - 1);
        }
    }
    return local;
}

double max_lidar_frames(const ParameterValues& settings) {
    const double turn_m = history_m_per_rad(settings) * to_radians(settings[kImitateTurn]);
    const double step_m = lidar_frame_step_m(settings);
    return settings[kImitateHistory] / (turn_m > 0 ? std::min(turn_m, step_m) : step_m) + 2;
}

LocalPoints without_repeats(const LocalPoints& points, double voxel_m) {
    const std::vector<std::uint32_t> cells = number_cells(points.cloud, voxel_m, voxel_m);
    LocalPoints kept;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        if (cells[i] < kept.cloud.size()) continue;
        kept.cloud.push_back(points.cloud[i]);
        kept.frames_back.push_back(points.frames_back[i]);
    }
    return kept;
}

}  // namespace loopscope
