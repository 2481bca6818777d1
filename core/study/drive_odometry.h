#pragma once

#include "core/base/disk_cache.h"
#include "core/base/job.h"
#include "core/io/drives/drive.h"

namespace loopscope {

/// Estimates an odometry from the scans if the drive wants one, and adds a warning that says how
/// far to trust it. Only the read stage's values in `settings` are used. `disk` may be null.
void add_scan_odometry(Drive& drive, const ParameterValues& settings, DiskCache* disk, Job& job);

}  // namespace loopscope
