#pragma once

#include "core/base/job.h"
#include "core/io/drives/drive.h"
#include "core/io/drives/scan.h"

namespace loopscope {

/// Half of a scan in metres lies nearer than this.
constexpr double kFarthestMedianM = 150;

struct SampledScan {
    std::size_t number = 0;
    Scan scan;
    std::string failure;  // This is empty if the scan was read.
};

/// Reads up to `count` scans, spread evenly over the drive.
std::vector<SampledScan> sample_scans(const Drive& drive, std::size_t count,
                                      const ParameterValues& settings, Job& job);

/// Returns the median range of the points from their sensor, or infinity if no scan was read.
double median_range_m(const std::vector<SampledScan>& scans);

/// Whether most of the scans are a 2-D LiDAR's.
bool are_flat(const std::vector<SampledScan>& scans);

}  // namespace loopscope
