#pragma once

#include "core/evaluation/loop.h"
#include "core/preprocess/prepared_scan.h"
#include "core/registration/icp_3d.h"

namespace loopscope {

/// Registers two prepared scans in 3-D. The guess and the result are T_match_query between their
/// sensor frames. The guess is ignored if `refine.start` is identity.
IcpResult refine_pair(const PreparedScan& query, const PreparedScan& match, const Pose& guess,
                      const ParameterValues& settings, const Job& job);

/// Refines `pose` and measures the fit. The pose is left as it is if registration does not
/// converge.
FitQuality verify_pose(const PreparedScan& query, const PreparedScan& match,
                       std::optional<PoseEstimate>& pose, const ParameterValues& settings,
                       const Job& job);

}  // namespace loopscope
