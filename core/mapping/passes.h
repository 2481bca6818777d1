#pragma once

#include "core/mapping/loop_search.h"

// Where a trajectory passes one place twice, the two scans say how it should lie. The scans have
// their joint numbers.

namespace loopscope {

/// Two scans of one place on different passes.
struct Meeting {
    int query = 0;
    int match = 0;
    /// This is as they register. It is empty if they do not fit together at all.
    std::optional<Pose> T_match_query;
};

/// Registers pairs wherever these poses meet themselves. `suspects` are loops that bend the poses
/// unconfirmed, and are registered too. `confirmed` loops fill in where the poses do not meet. A
/// pair that fits in several ways says nothing, and is left out. So is a misfit of two scans
/// that look further apart than half of `view_deg`.
std::vector<Meeting> register_meetings(const JointOdometry& odometry,
                                       const std::vector<Pose>& poses,
                                       std::span<const GraphEdge> suspects,
                                       std::span<const GraphEdge> confirmed,
                                       LoopSearchOptions options, double view_deg,
                                       PairRegistrar& registrar, Job& job);

struct Disagreement {
    int query = 0;
    int match = 0;
    /// How far the two passes draw one wall apart. It is infinite if their scans do not fit.
    double offset_m = 0;

    bool fits() const { return std::isfinite(offset_m); }

    /// "1.25 m apart", or "the scans do not fit".
    std::string text() const;
};

/// How far the passes of one trajectory disagree.
struct PassAgreement {
    std::size_t meetings = 0;
    std::size_t misfits = 0;  // These are the meetings whose scans do not fit.
    double median_m = 0;      // These two are of the others.
    double max_m = 0;
    std::vector<Disagreement> worst_places;  // The worst is first, and no two are near each other.
};

/// A turn counts by what it does to a wall `lever_m` away. Planar scans measure no height or tilt.
PassAgreement measure_passes(std::span<const Meeting> meetings, const std::vector<Pose>& poses,
                             double lever_m, ScanKind kind);

}  // namespace loopscope
