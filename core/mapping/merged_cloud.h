#pragma once

#include "core/base/job.h"
#include "core/base/parameter.h"
#include "core/io/drives/drive.h"
#include "core/methods/trace.h"

namespace loopscope {

/// The thinned structure of scans spread over a drive, which can be laid out under any poses.
class MergedCloud {
public:
    MergedCloud(const Drive& drive, const ParameterValues& settings, double reach_m, Job& job);

    /// From above, with x to the right: how many points fall in each cell. The images share
    /// one frame, which holds all the trajectories.
    std::vector<TraceImage> images(const std::vector<const std::vector<Pose>*>& trajectories) const;

private:
    std::vector<std::pair<std::size_t, Cloud>> scans_;  // by number, in the sensor's frame
    double reach_m_;
};

}  // namespace loopscope
