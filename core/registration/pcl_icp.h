#pragma once

#include "core/registration/gicp.h"

namespace loopscope {

/// Runs PCL's ICP, or its GICP, on all points. The latter can be cancelled only before it starts.
/// Throws UsageError in a build without PCL.
GicpResult align_with_pcl(const GicpCloud& source, const GicpCloud& target, const Pose& guess,
                          const GicpOptions& options, bool is_generalised, const Job& job);

}  // namespace loopscope
