#pragma once

#include <optional>

#include "core/evaluation/loop.h"
#include "core/preprocess/prepared_scan.h"
#include "core/registration/free_space.h"
#include "core/registration/gicp.h"
#include "core/registration/icp_3d.h"
#include "core/registration/shift_search.h"

// This is the one registration of two scans. It serves the verify stage, the back end, the data
// check and aligning by hand.

namespace loopscope {

struct RegistrationOptions {
    /// For the verify stage, which follows each `refine.*` value to the letter.
    static RegistrationOptions as_set(const ParameterValues& settings);

    /// For a verdict on a loop. It takes the `refine.*` values that the user or the preset chose,
    /// unless they start from identity: those imitate a system that loses reverse revisits.
    static RegistrationOptions for_verdicts(const ParameterValues& settings);

    std::string method = "fast-gicp";
    double voxel_m = 0;  // With 0, it suits how far the scan reaches.
    double reach_m = 0;  // With 0, it is three voxels.
    int iterations = 15;
    std::size_t max_points = 800;
    /// What the starting pose lacks, be it the translation or the yaw too, is first found by a
    /// coarse search.
    bool searches_start = true;
};

/// All that registering needs of one scan. It is made once, and serves each of the scan's pairs.
struct RegistrationScan {
    explicit RegistrationScan(const PreparedScan& scan, const RegistrationOptions& options = {});

    std::size_t bytes() const;

    Pose T_level_sensor;
    Structure structure;
    double cell_m;  // It is finer for a scan that does not reach far.
    double voxel_m;
    Cloud sample;  // A few hundred points of the structure.
    GicpCloud cloud;
    LayerGrid grid;
    std::optional<FreeSpace> free_space;  // Only a flat scan has one.
};

/// How two scans fit once they are registered.
struct Registration {
    static constexpr double kMinOverlap = 0.25;
    static constexpr double kMaxSecondPeakShare = 0.75;
    static constexpr double kMaxConflicts = 0.15;

    Pose T_match_query = Pose::Identity();  // This is between the sensor frames.
    double overlap = 0;
    SecondPeak second_peak;
    bool converged = true;  // If it is false, the pose is the starting one.
    /// Between flat scans, this share of the walls in view stands in the other's free space.
    std::optional<double> conflicts = {};

    /// Says why the scans do not fit together. It is empty if they do.
    std::string misfit() const;

    /// The scans fit together, though perhaps in more ways than one.
    bool fits() const;

    /// The scans fit together, and clearly better than at any other position nearby.
    bool is_distinct() const;
};

/// `open_m` says how far off a full starting pose may be. The best position within that is tried.
Registration register_pair(const RegistrationScan& query, const RegistrationScan& match,
                           const std::optional<PoseEstimate>& start,
                           const RegistrationOptions& options, const Job& job, double open_m = 0);

/// The overlap of two scans under a pose between their sensor frames.
double overlap_under(const RegistrationScan& query, const RegistrationScan& match,
                     const Pose& T_match_query);
double overlap_under(const PreparedScan& query, const PreparedScan& match,
                     const Pose& T_match_query);

/// All that register_pair() measures, under a pose that is left as it is.
Registration fit_under(const RegistrationScan& query, const RegistrationScan& match,
                       const Pose& T_match_query);

/// A quick look before registering. It is false if the rough pose fits hardly better than others
/// do.
bool may_fit_distinctly(const RegistrationScan& query, const RegistrationScan& match,
                        const std::optional<PoseEstimate>& start);

/// Registers a pair as the `refine.*` values say, and measures all figures of the fit. The guess
/// and the result are T_match_query between the sensor frames.
IcpResult refine_pair(const PreparedScan& query, const PreparedScan& match, const Pose& guess,
                      const ParameterValues& settings, const Job& job);

/// Refines `pose` and measures the fit. The pose is left as it is if registration does not
/// converge.
FitQuality verify_pose(const PreparedScan& query, const PreparedScan& match,
                       std::optional<PoseEstimate>& pose, const ParameterValues& settings,
                       const Job& job);

}  // namespace loopscope
