#include "core/mapping/odometry/tracker_input.h"

#include <algorithm>
#include <cmath>

#include "core/preprocess/ground_plane.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

constexpr double kRangeVoxels = 180;  // The local map's grid holds no more.
constexpr double kThinningVoxels = 0.7;
constexpr double kMinStructureHeightM = 0.3;

/// The first point in each voxel. A mean would blur edges, and would have no time of its own.
std::vector<std::uint32_t> first_in_each_voxel(const Cloud& cloud, double voxel_m) {
    const std::vector<std::uint32_t> cells = number_cells(cloud, voxel_m, voxel_m);
    std::vector<std::uint32_t> firsts;
    for (std::uint32_t i = 0; i < cells.size(); ++i) {
        if (cells[i] == firsts.size()) firsts.push_back(i);
    }
    return firsts;
}

}  // namespace

TrackerInput::TrackerInput(const Sweep& whole, const TrackerOptions& options) {
    for (const std::uint32_t i :
         first_in_each_voxel(whole.cloud, kThinningVoxels * options.voxel_m)) {
        const Point& point = whole.cloud[i];
        if (std::hypot(point.x, point.y, point.z) > kRangeVoxels * options.voxel_m) continue;
        sweep.cloud.push_back(point);
        if (options.kind == ScanKind::flat) sweep.cloud.back().z = 0;
        if (options.deskews && !whole.phases.empty()) sweep.phases.push_back(whole.phases[i]);
    }
    sweep.duration_s = whole.duration_s;
    sample = first_in_each_voxel(sweep.cloud, options.voxel_m);
    const auto ground = is_planar(options.kind) ? std::nullopt : fit_ground_plane(sweep.cloud);
    if (ground) up = ground->normal;
    for (std::uint32_t i = 0; i < sweep.cloud.size(); ++i) {
        if (!ground ||
            ground->rise_m(sweep.cloud[i]) > std::max(kMinStructureHeightM, options.voxel_m))
            structure.push_back(i);
    }
}

Cloud points_at(const Cloud& cloud, std::span<const std::uint32_t> indices, std::size_t max_count) {
    Cloud points(std::min(max_count, indices.size()));
    for (std::size_t i = 0; i < points.size(); ++i)
        points[i] = cloud[indices[i * indices.size() / points.size()]];
    return points;
}

}  // namespace loopscope
