#pragma once

#include "core/base/disk_cache.h"
#include "core/base/job.h"
#include "core/io/drives/drive.h"
#include "core/mapping/odometry/scan_odometry.h"

// Only the read stage's values in `settings` are used here, and `disk` may be null.

namespace loopscope {

/// The drive has an odometry, or may get one from its scans.
bool can_have_odometry(const Drive& drive);

/// The drive's own odometry checked against its scans, or else one from the scans alone. The poses
/// are empty if there is neither. The drive's reference poses have no part in it.
ScanOdometry match_odometry(const Drive& drive, const ParameterValues& settings, DiskCache* disk,
                            Job& job);

/// The drive's own odometry, for a first result that must not wait for the scans.
ScanOdometry provisional_odometry(const Drive& drive);

/// Whether match_odometry() would take long to check an odometry that the drive has already.
bool needs_slow_matching(const Drive& drive, const ParameterValues& settings, DiskCache* disk);

/// Makes this the odometry that picks the drive's keyframes and accumulates its submaps. If it is
/// empty, a warning says that the scans are no sequence.
void adopt_odometry(const ScanOdometry& odometry, Drive& drive);

/// Says where the odometry came from, and how far to trust it. The text is empty if a given
/// odometry shows no fault.
std::string odometry_warning(const Drive& drive, const ScanOdometry& odometry);

}  // namespace loopscope
