#pragma once

#include "core/methods/method.h"

namespace loopscope::fresco {

/// The upper part of the structure in each coarse cell, flattened and thinned.
Cloud2 compact_cloud(const PreparedScan& scan, const ParameterValues& settings);

/// Section III-E: aligns the compact clouds from the yaw and from its half-turn twin, and keeps the
/// better fit. None if either scan has too little structure.
std::optional<PlanarEstimate> planar_pose(const PreparedScan& query, const PreparedScan& match,
                                          double yaw_deg, const ParameterValues& settings,
                                          Trace* trace);

}  // namespace loopscope::fresco
