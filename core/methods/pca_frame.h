#pragma once

#include <array>

#include "core/methods/trace.h"
#include "core/preprocess/prepared_scan.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {

/// A scan about its centroid, on its principal axes.
struct AlignedScan {
    /// The columns a, b and c rise in variance, and are right-handed; a points up and c forward.
    Eigen::Matrix3f axes = Eigen::Matrix3f::Identity();
    Cloud points;  // x is a, y is b and z is c
    float mean_intensity = 0;
    bool has_intensity = false;
};

/// Takes the structure within `range_m` of the sensor. The trace gets those points and the axes.
AlignedScan align_by_pca(const PreparedScan& scan, float range_m, float sensor_height_m,
                         Trace* trace);

/// These choices of an `auto` preset keep the ground, and thin all points by the Cartesian filter.
PresetChoices cartesian_thinning(const ScanProfile& profile, std::string_view for_whom);

/// The right-handed ways to sign the axes, each with a bit for a flipped a (1), b (2) and c (4).
inline constexpr std::array kSignVersions = {0, 6, 5, 3};

Eigen::Matrix3f flip_of(int sign_version);

/// The distance under each of those versions, with the least one marked.
TraceCurve version_curve(const std::array<double, 4>& distances);

/// The yaw of T_match_query, if `turn` takes the query's aligned points onto the match's.
double yaw_between_deg(const Eigen::Matrix3f& query_axes, const Eigen::Matrix3f& match_axes,
                       const Eigen::Matrix3f& turn);

}  // namespace loopscope
