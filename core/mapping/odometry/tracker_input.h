#pragma once

#include <optional>
#include <span>

#include "core/geometry/deskew.h"
#include "core/geometry/scan_kind.h"

namespace loopscope {

struct TrackerOptions {
    double voxel_m = 0.5;
    ScanKind kind = ScanKind::cloud;
    bool deskews = false;
};

/// A scan, thinned for tracking. Making one needs no other scan, so any thread can do it.
struct TrackerInput {
    /// An empty sweep stands for a scan that could not be read.
    TrackerInput(const Sweep& whole, const TrackerOptions& options);
    TrackerInput() = default;

    Sweep sweep;
    std::vector<std::uint32_t> sample;     // These index the points that are registered.
    std::vector<std::uint32_t> structure;  // These index the points above the ground.
    std::optional<Eigen::Vector3d> up;     // This is the ground's normal, if there is a ground.
};

/// The points at these indices, thinned evenly to at most `max_count`.
Cloud points_at(const Cloud& cloud, std::span<const std::uint32_t> indices,
                std::size_t max_count = SIZE_MAX);

}  // namespace loopscope
