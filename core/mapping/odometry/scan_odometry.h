#pragma once

#include <cstdint>
#include <functional>
#include <tuple>

#include "core/base/job.h"
#include "core/geometry/deskew.h"
#include "core/geometry/scan_kind.h"
#include "core/geometry/uncertain_step.h"
#include "core/mapping/odometry/odometry_report.h"

namespace loopscope {

/// The scans of one drive, in the order in which they were measured.
struct ScanSequence {
    std::size_t size = 0;

    /// Any thread may call this. If it throws InputError, the scan is passed over.
    std::function<Sweep(std::size_t)> read;

    std::span<const std::int64_t> stamps_ns;  // This may be empty.
    ScanKind kind = ScanKind::cloud;
    std::span<const Pose> odometry;  // This is the given odometry, if there is one.
};

struct OdometryOptions {
    double voxel_m = 0.5;

    /// Whether to deskew. If this is empty, a trial on a few stretches decides.
    std::optional<bool> deskews;
};

/// How an odometry's heading is likely to err, as standard deviations.
struct HeadingErrors {
    double walk_rad = to_radians(0.05);  // This is a random walk's, over one metre.
    double steady_rad_per_km = to_radians(5);
};

struct ScanOdometry {
    /// T_world_scan. The first is the given odometry's, or else the origin with z up. Without a
    /// given odometry, this is empty if the scans are no sequence.
    std::vector<Pose> poses;
    std::vector<UncertainStep> uncertain_steps;

    /// The sensor's motion during each sweep. This is empty unless the scans were deskewed.
    std::vector<Pose> sweep_motions;

    bool is_matched = true;  // If it is false, the poses are those of the given odometry.
    bool is_cloud = false;   // The poses are those of virtual scans, and exact.
    HeadingErrors heading;
    OdometryReport report;  // This is empty unless an odometry was given.

    friend auto members_of(ScanOdometry& one) {
        return std::tie(one.poses, one.uncertain_steps, one.sweep_motions, one.is_matched,
                        one.is_cloud, one.heading, one.report);
    }
};

/// The voxel that suits scans whose structure reaches this far.
double odometry_voxel_for(double reach_m, ScanKind kind);

/// The given odometry with its wild rows repaired and its gaps marked, for scans that cannot be
/// matched. `why` ends the sentence that says so.
ScanOdometry unmatched_odometry(const ScanSequence& sequence, std::string_view why);

/// Matches the scans, with the given odometry as their prior if there is one, and reports the
/// trajectory as it grows. docs/odometry.md gives the method.
ScanOdometry estimate_odometry(const ScanSequence& sequence, const OdometryOptions& options,
                               Job& job);

}  // namespace loopscope
