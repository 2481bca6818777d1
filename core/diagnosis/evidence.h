#pragma once

#include <optional>

#include "core/evaluation/loop.h"
#include "core/preprocess/prepared_scan.h"

namespace loopscope {

/// What can be measured of one scan that makes it hard to recognise.
struct ScanEvidence {
    std::optional<double> tilt_deg;  // of the ground, as the method saw it
    double blocked_deg = 0;          // of azimuth in which all that is seen is within a few metres
    double structure_m2 = 0;
};

/// What can be measured of a pair. See overlap_of() for the overlaps.
struct PairEvidence {
    int other = 0;  // scan number
    double offset_m = 0;
    double heading_deg = 0;
    ScanEvidence of_query;
    ScanEvidence of_other;
    double reference_overlap = 0;  // under the reference poses
    double aligned_overlap = 0;    // after registration from the method's pose
    Pose2 aligned;                 // that pose, between the sensor frames
    double constraint = 0;         // as in FitQuality
    double weak_axis_deg = 0;

    bool is_corridor() const;

    /// A sentence for each measure that is out of the ordinary.
    std::vector<std::string> remarks() const;
};

/// Poses are T_other_query between the sensor frames. Without an estimate, alignment starts from
/// the reference.
PairEvidence gather_evidence(const PreparedScan& query, const PreparedScan& other, int other_number,
                             const Pose& reference, const std::optional<PoseEstimate>& estimate);

}  // namespace loopscope
