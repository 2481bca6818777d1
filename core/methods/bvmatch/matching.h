#pragma once

#include "core/methods/bvmatch/features.h"
#include "core/registration/rigid_ransac.h"

namespace loopscope::bvmatch {

/// For each query keypoint, the match's keypoint whose first or second descriptor is nearest.
std::vector<Correspondence> match_features(const Features& query, const Features& match);

/// Section III-B: RANSAC on those matches. None if too few agree.
std::optional<RansacResult> align_features(const Features& query, const Features& match,
                                           const ParameterValues& settings, Trace* trace);

}  // namespace loopscope::bvmatch
