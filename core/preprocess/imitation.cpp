#include "core/preprocess/imitation.h"

#include <algorithm>

#include "core/geometry/scan_kind.h"
#include "core/preprocess/voxels.h"

namespace loopscope {

LocalPoints accumulate_points(const FrameHistory& frames, const ParameterValues& settings,
                              double margin) {
    constexpr std::size_t kUsualFrames = 12;
    const auto range_m = static_cast<float>(settings[kImitateRange]);
    const double history_m = settings[kImitateHistory];
    const bool late_entry = settings[kLateEntry];
    const double m_per_rad = history_m_per_rad(settings);
    const Pose T_current_world = frames.odometry.back().inverse();
    const auto most_m2 = static_cast<float>(std::pow(margin * range_m, 2));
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
        const Eigen::Isometry3f motion =
            (is_flat(*own) ? to_pose(to_planar(T_current_frame)) : T_current_frame).cast<float>();
        const Eigen::Matrix3f rotation = motion.linear();
        const Eigen::Vector3f shift = motion.translation();
        std::size_t kept = local.cloud.size();
        if (kept == 0) local.cloud.reserve(kUsualFrames * own->size());
        local.cloud.resize(kept + own->size());
        for (const Point& point : *own) {
            const Eigen::Vector3f place =
                rotation * Eigen::Vector3f(point.x, point.y, point.z) + shift;
            const auto has_left = [&](const Eigen::Vector3f& centre) {
                return (place - centre).norm() >= range_m;
            };
            if (place.squaredNorm() >= most_m2 ||
                (!late_entry && std::ranges::any_of(path, has_left)))
                continue;
            local.cloud[kept++] = {place.x(), place.y(), place.z(), point.intensity};
        }
        local.cloud.resize(kept);
        local.frames_back.resize(kept, static_cast<int>(path.size()) - 1);
    }
    return local;
}

double max_lidar_frames(const ParameterValues& settings) {
    const double turn_m = history_m_per_rad(settings) * to_radians(settings[kImitateTurn]);
    const double step_m = lidar_frame_step_m(settings);
    return settings[kImitateHistory] / (turn_m > 0 ? std::min(turn_m, step_m) : step_m) + 2;
}

LocalPoints accumulate_submap(const FrameHistory& frames, const ParameterValues& settings,
                              double margin) {
    LocalPoints points = accumulate_points(frames, settings, margin);
    if (settings[kImitateRepeats]) return points;
    const double voxel_m = lidar_voxel_m(settings);
    const std::vector<std::uint32_t> cells = number_cells(points.cloud, voxel_m, voxel_m);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        if (cells[i] < kept) continue;
        points.cloud[kept] = points.cloud[i];
        points.frames_back[kept++] = points.frames_back[i];
    }
    points.cloud.resize(kept);
    points.cloud.shrink_to_fit();
    points.frames_back.resize(kept);
    return points;
}

}  // namespace loopscope
