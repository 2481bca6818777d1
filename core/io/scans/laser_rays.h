#pragma once

#include "core/io/scans/point_records.h"

namespace loopscope {

/// One sweep of a 2-D LiDAR, as it is recorded. Angles run anticlockwise from x.
struct LaserRays {
    double first_rad = 0;
    double step_rad = 0;
    double step_s = 0;  // This is the time from one ray to the next, or 0 if it is unknown.
    std::vector<float> ranges_m;
    std::vector<float> intensities;  // This may be empty.
};

/// The points of the rays whose range lies above `min_m` and below `max_m`. The others had no
/// return.
Cloud points_of_rays(const LaserRays& rays, float min_m, float max_m, const ScanFile& file);

/// Throws InputError if the points' three values are a 2-D LiDAR's angle, range and quality in some
/// order, and not x, y and z.
void refuse_polar_rows(const Cloud& cloud, const std::filesystem::path& file);

}  // namespace loopscope
