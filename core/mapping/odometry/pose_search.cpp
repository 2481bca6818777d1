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
constexpr std::size_t kKeptTilts = 3;
constexpr double kDistinctTurnRad = 1.9 * kTurnStepRad;

constexpr double kGridVoxels = 1.5;
constexpr double kSecondPeakShare = 0.9;

std::vector<Pose> best_distinct(std::vector<std::pair<double, Pose>> scored, std::size_t count,
                                double distinct_rad) {
    std::ranges::stable_sort(scored, std::greater(), &std::pair<double, Pose>::first);
    std::vector<Pose> kept;
    for (std::size_t i = 0; i < scored.size() && kept.size() < count; ++i) {
        const auto is_alike = [&](const Pose& other) {
            return Eigen::AngleAxisd(other.linear().transpose() * scored[i].second.linear())
                       .angle() < distinct_rad;
        };
        if (std::ranges::none_of(kept, is_alike)) kept.push_back(scored[i].second);
    }
    return kept;
}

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
                    scored.emplace_back(inliers_in_map(sample, map, pose).of_all, pose);
                }
            }
        }
    }
    return best_distinct(std::move(scored), kKeptTurns, kDistinctTurnRad);
}

std::vector<Pose> search_tilts(const Cloud& sample, LocalMap& map, const Pose& pose,
                               bool is_planar) {
    if (is_planar) return {pose};
    std::vector<std::pair<double, Pose>> scored;
    for (int roll = -2 * kTiltSteps; roll <= 2 * kTiltSteps; ++roll) {
        for (int pitch = -2 * kTiltSteps; pitch <= 2 * kTiltSteps; ++pitch) {
            Pose tilted =
                from_euler({0, 0, 0}, kTurnStepRad / 2 * Eigen::Vector3d(roll, pitch, 0)) * pose;
            tilted.translation() = pose.translation();
            scored.emplace_back(inliers_in_map(sample, map, tilted).of_all, tilted);
        }
    }
    return best_distinct(std::move(scored), kKeptTilts, kDistinctTurnRad / 2);
}

GlobalFit search_globally(const Cloud& sample, const Pose& T_level_scan, Cloud world,
                          const Pose& T_world_level, double voxel_m) {
    const LayerGrid grid(transformed(std::move(world), T_world_level.inverse()),
                         kGridVoxels * voxel_m);
    const Cloud level = transformed(sample, T_level_scan);
    const Pose found = to_pose(search_planar_pose(level, grid, 0, 180));
    return {T_world_level * found * T_level_scan,
            find_second_peak(level, grid, found).share > kSecondPeakShare};
}

}  // namespace loopscope
