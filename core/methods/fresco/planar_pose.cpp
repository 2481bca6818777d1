#include "core/methods/fresco/planar_pose.h"

#include <algorithm>
#include <cmath>

#include "core/methods/fresco/parameters.h"
#include "core/preprocess/voxels.h"
#include "core/registration/nicp_2d.h"

namespace loopscope::fresco {
namespace {

constexpr int kCellsASide = 10;
constexpr float kCellM = 20;
constexpr std::size_t kFewestCellPoints = 20;
constexpr std::size_t kFewestCompactPoints = 5;

std::vector<Cloud> coarse_cells(std::span<const Point> points) {
    std::vector<Cloud> cells(std::size_t{kCellsASide} * kCellsASide);
    for (const Point& point : points) {
        const float row = point.x / kCellM + kCellsASide / 2.0F;
        const float column = point.y / kCellM + kCellsASide / 2.0F;
        if (row < 0 || column < 0 || row >= kCellsASide || column >= kCellsASide) continue;
        cells[static_cast<int>(row) * kCellsASide + static_cast<int>(column)].push_back(point);
    }
    return cells;
}

void show(const Cloud2& query, const Cloud2& match, const NicpResult& best, const NicpResult& twin,
          Trace& trace) {
    trace.overlays.push_back({.name = "2-D alignment",
                              .help = "The compact 2-D clouds after NICP, in the match's frame.",
                              .query = transformed(query, best.T_target_source),
                              .match = match});
    trace.values.push_back({{"2-D overlap", "%"}, 100 * best.inlier_share});
    trace.values.push_back({{"… of the 180° twin", "%"}, 100 * twin.inlier_share});
    trace.values.push_back({{"2-D mean squared error", "m²"}, best.mean_squared_m2});
}

}  // namespace

Cloud2 compact_cloud(const PreparedScan& scan, const ParameterValues& settings) {
    const double share = settings[kTopShare];
    Cloud flat;
    for (Cloud& cell : coarse_cells(scan.structure())) {
        if (cell.size() < kFewestCellPoints) continue;
        const auto kept = cell.begin() + std::lround(share * static_cast<double>(cell.size()));
        std::ranges::nth_element(cell, kept, std::greater(), &Point::z);
        std::for_each(cell.begin(), kept, [&](const Point& point) {
            flat.push_back({point.x, point.y});
        });
    }
    Cloud2 compact;
    for (const Point& point : voxel_filter(flat, settings[kCompactVoxel])) {
        compact.emplace_back(point.x, point.y);
    }
    return compact;
}

std::optional<PlanarEstimate> planar_pose(const PreparedScan& query, const PreparedScan& match,
                                          double yaw_deg, const ParameterValues& settings,
                                          Trace* trace) {
    const Cloud2 source = compact_cloud(query, settings);
    const Cloud2 target = compact_cloud(match, settings);
    if (std::min(source.size(), target.size()) < kFewestCompactPoints) return std::nullopt;

    const NicpOptions options{settings[kNicpIterations], settings[kNicpReach],
                              settings[kNicpRobust]};
    Nicp2d nicp(target);
    NicpResult best = nicp.align(source, {.yaw_deg = yaw_deg}, options);
    NicpResult twin = nicp.align(source, {.yaw_deg = yaw_deg + 180}, options);
    if (options.robust ? twin.inlier_share > best.inlier_share
                       : twin.mean_squared_m2 < best.mean_squared_m2) {
        std::swap(best, twin);
    }
    if (trace != nullptr) show(source, target, best, twin, *trace);
    return PlanarEstimate{best.T_target_source};
}

}  // namespace loopscope::fresco
