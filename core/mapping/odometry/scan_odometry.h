#pragma once

#include <cstdint>
#include <functional>
#include <tuple>

#include "core/base/job.h"
#include "core/geometry/deskew.h"
#include "core/geometry/uncertain_step.h"

namespace loopscope {

/// The scans of one drive, in the order in which they were measured.
struct ScanSequence {
    std::size_t size = 0;

    /// Any thread may call this. If it throws InputError, the scan is passed over.
    std::function<Sweep(std::size_t)> read;

    std::span<const std::int64_t> stamps_ns;  // This may be empty.
    bool is_planar = false;                   // The scans come from bird's-eye images.
};

struct OdometryOptions {
    double voxel_m = 0.5;

    /// Whether to deskew. If this is empty, a trial on a few stretches decides.
    std::optional<bool> deskews;
};

struct ScanOdometry {
    /// T_world_scan, with z up and the first scan at the origin. This is empty if the scans are no
    /// sequence.
    std::vector<Pose> poses;
    std::vector<UncertainStep> uncertain_steps;

    /// The sensor's motion during each sweep. This is empty unless the scans were deskewed.
    std::vector<Pose> sweep_motions;

    friend auto members_of(ScanOdometry& one) {
        return std::tie(one.poses, one.uncertain_steps, one.sweep_motions);
    }
};

/// The voxel that suits scans whose structure reaches this far.
double odometry_voxel_for(double reach_m);

/// Estimates the trajectory from the scans alone, and reports it as it grows. docs/odometry.md
/// gives the method.
ScanOdometry estimate_odometry(const ScanSequence& sequence, const OdometryOptions& options,
                               Job& job);

}  // namespace loopscope
