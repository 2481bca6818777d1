#pragma once

#include "core/base/job.h"
#include "core/base/parameter.h"
#include "core/io/drives/drive.h"
#include "core/methods/trace.h"

namespace loopscope {

/// The thinned structure of scans spread over one drive or two, which can be laid out under any
/// poses.
class MergedCloud {
public:
    /// With two drives, the map drive comes first, here and in each trajectory.
    MergedCloud(const std::vector<const Drive*>& drives, const ParameterValues& settings,
                double reach_m, Job& job);

    /// From above, with x to the right: how many points fall in each cell. The images share
    /// one frame, which holds all the trajectories.
    std::vector<TraceImage> images(const std::vector<const std::vector<Pose>*>& trajectories) const;

private:
    void add_drive(const Drive& drive, std::size_t first_number, const ParameterValues& settings,
                   Job& job);

    std::vector<std::pair<std::size_t, Cloud>>
        scans_;  // These are by number, in the sensor's frame.
    std::size_t first_query_ =
        0;  // This is the number of the second drive's scan 0, if there is one.
    double reach_m_;
};

}  // namespace loopscope
