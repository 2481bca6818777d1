#include "core/mapping/odometry/pose_search.h"

#include <algorithm>

#include "core/mapping/odometry/map_alignment.h"
#include "core/registration/shift_search.h"

namespace loopscope {
namespace {

constexpr double kTurnStepRad = to_radians(4);
constexpr int kTiltSteps = 3;
constexpr int kYawSteps = 5;
constexpr std::array kWayShares = {1.0, 0.4};
constexpr std::size_t kKeptTurns = 6;
constexpr double kDistinctTurnRad = 1.9 * kTurnStepRad;

constexpr double kGridVoxels = 1.5;
constexpr double kRivalShare = 0.9;

}  // namespace

std::vector<Pose> search_turns(const Cloud& sample, LocalMap& map, const Pose& last,
                               const Pose& predicted, bool is_planar) {
    const int tilts = is_planar ? 0 : kTiltSteps;
    std::vector<std::pair<double, Pose>> scored;
    for (const double share : kWayShares) {
        for (int roll = -tilts; roll <= tilts; ++roll) {
            for (int pitch = -tilts; pitch <= tilts; ++pitch) {
                for (int yaw = -kYawSteps; yaw <= kYawSteps; ++yaw) {
                    Pose pose =
                        from_euler({0, 0, 0}, kTurnStepRad * Eigen::Vector3d(roll, pitch, yaw)) *
                        last;
                    pose.translation() =
                        last.translation() + share * (predicted.translation() - last.translation());
                    scored.emplace_back(overlap_with_map(sample, map, pose).of_all, pose);
                }
            }
        }
    }
    std::ranges::stable_sort(scored, std::greater(), &std::pair<double, Pose>::first);
    std::vector<Pose> kept;
    for (std::size_t i = 0; i < scored.size() && kept.size() < kKeptTurns; ++i) {
        const auto is_alike = [&](const Pose& other) {
            return Eigen::AngleAxisd(other.linear().transpose() * scored[i].second.linear())
                       .angle() < kDistinctTurnRad;
        };
        if (std::ranges::none_of(kept, is_alike)) kept.push_back(scored[i].second);
    }
    return kept;
}

GlobalFit search_globally(const Cloud& sample, const Pose& T_level_scan, Cloud world,
                          const Pose& T_world_level, double voxel_m) {
    const LayerGrid grid(transformed(std::move(world), T_world_level.inverse()),
                         kGridVoxels * voxel_m);
    const Cloud level = transformed(sample, T_level_scan);
    const Pose found = to_pose(search_planar_pose(level, grid, 0, 180));
    return {T_world_level * found * T_level_scan,
            find_rival_fit(level, grid, found).share > kRivalShare};
}

}  // namespace loopscope
