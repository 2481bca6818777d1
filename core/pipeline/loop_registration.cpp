#include "core/pipeline/loop_registration.h"

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr double kOutdoorVoxelM = 0.5;
constexpr double kIndoorVoxelM = 0.25;
constexpr float kIndoorRangeM = 8;  // Indoors, most of the structure lies within this range.
constexpr std::size_t kSamplePoints = 500;
constexpr std::size_t kGicpPoints = 800;
constexpr double kYawErrorDeg = 6;  // A method that gives only a yaw is seldom further off.

double voxel_for(const Cloud& structure) {
    std::vector<float> ranges_m;
    for (const Point& point : structure) ranges_m.push_back(std::hypot(point.x, point.y));
    return quantile(std::move(ranges_m), 0.75) < kIndoorRangeM ? kIndoorVoxelM : kOutdoorVoxelM;
}

Cloud sampled_evenly(const Cloud& points) {
    Cloud sample(std::min(points.size(), kSamplePoints));
    for (std::size_t i = 0; i < sample.size(); ++i)
        sample[i] = points[i * points.size() / sample.size()];
    return sample;
}

/// A full pose between the level frames, from as much as the method gave.
Pose first_guess(const RegistrationScan& query, const RegistrationScan& match,
                 const std::optional<PoseEstimate>& estimate) {
    Pose guess = Pose::Identity();
    if (estimate)
        guess = match.T_level_sensor * estimate->T_match_query * query.T_level_sensor.inverse();
    if (estimate && estimate->has_translation) return guess;
    return to_pose(search_planar_pose(query.sample, LayerGrid(match.structure, 2 * match.voxel_m),
                                      to_planar(guess).yaw_deg, estimate ? kYawErrorDeg : 180));
}

}  // namespace

RegistrationScan::RegistrationScan(const PreparedScan& scan)
    : T_level_sensor(scan.T_level_sensor),
      structure(voxel_filter(above_ground(scan), kIndoorVoxelM)),
      voxel_m(voxel_for(structure)),
      sample(sampled_evenly(voxel_filter(structure, voxel_m))),
      cloud(scan.cloud, voxel_m),
      grid(structure, voxel_m) {}

std::size_t RegistrationScan::bytes() const {
    return (structure.size() + sample.size()) * sizeof(Point) + cloud.bytes() + grid.bytes();
}

double overlap_under(const RegistrationScan& query, const RegistrationScan& match,
                     const Pose& T_match_query) {
    const Cloud moved = transformed(
        query.sample, match.T_level_sensor * T_match_query * query.T_level_sensor.inverse());
    const auto near = std::ranges::count_if(moved, [&](const Point& point) {
        return match.cloud.tree().nearest({point.x, point.y, point.z}).squared_m2 <=
               match.voxel_m * match.voxel_m;
    });
    return static_cast<double>(near) / static_cast<double>(std::max<std::size_t>(moved.size(), 1));
}

LoopRegistration register_loop(const RegistrationScan& query, const RegistrationScan& match,
                               const std::optional<PoseEstimate>& estimate, const Job& job) {
    const Pose guess = first_guess(query, match, estimate);
    const GicpResult aligned = align_gicp(
        query.cloud, match.cloud, guess,
        {.reach_m = 3 * match.voxel_m, .iterations = 15, .max_points = kGicpPoints}, job);
    LoopRegistration result{match.T_level_sensor.inverse() * aligned.T_target_source *
                            query.T_level_sensor};
    if (!aligned.converged) return result;
    result.overlap = overlap_under(query, match, result.T_match_query);
    result.constraint = aligned.constraint;
    result.rival = find_rival_fit(query.sample, match.grid, aligned.T_target_source);
    return result;
}

bool may_fit_distinctly(const RegistrationScan& query, const RegistrationScan& match,
                        const std::optional<PoseEstimate>& estimate) {
    constexpr double kMaxRoughShare = 0.85;
    return find_rival_fit(query.sample, match.grid, first_guess(query, match, estimate), 1).share <=
           kMaxRoughShare;
}

}  // namespace loopscope
