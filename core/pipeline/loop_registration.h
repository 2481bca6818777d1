#pragma once

#include "core/evaluation/loop.h"
#include "core/preprocess/prepared_scan.h"
#include "core/registration/gicp.h"
#include "core/registration/shift_search.h"

namespace loopscope {

/// All that registering needs of one scan. It is made once, and serves each of the scan's pairs.
struct RegistrationScan {
    explicit RegistrationScan(const PreparedScan& scan);

    std::size_t bytes() const;

    Pose T_level_sensor;
    Cloud structure;  // This is the thinned cloud without the ground, which fits anywhere.
    double voxel_m;   // It is finer for a scan that does not reach far.
    Cloud sample;     // A few hundred points of the structure.
    GicpCloud cloud;
    LayerGrid grid;
};

/// How two scans fit once they are registered.
struct LoopRegistration {
    Pose T_match_query = Pose::Identity();  // This is between the sensor frames.
    double overlap = 0;  // The share of the query's structure within a voxel of the match's points.
    double constraint = 0;
    RivalFit rival;
};

/// Registers a pair by GICP. What the method's pose lacks, be it the translation or the yaw too, is
/// first found by a coarse search.
LoopRegistration register_loop(const RegistrationScan& query, const RegistrationScan& match,
                               const std::optional<PoseEstimate>& estimate, const Job& job);

/// The overlap of two scans under a pose between their sensor frames.
double overlap_under(const RegistrationScan& query, const RegistrationScan& match,
                     const Pose& T_match_query);

/// A quick look before registering. It is false if the rough pose fits hardly better than others
/// do.
bool may_fit_distinctly(const RegistrationScan& query, const RegistrationScan& match,
                        const std::optional<PoseEstimate>& estimate);

}  // namespace loopscope
