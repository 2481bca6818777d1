#pragma once

#include "core/registration/icp_3d.h"

namespace loopscope {

/// Runs PCL's ICP or GICP. Throws UsageError in a build without PCL.
IcpResult refine_with_pcl(const Cloud& source, const Cloud& target, const Pose& guess,
                          const ParameterValues& settings, const Job& job);

}  // namespace loopscope
