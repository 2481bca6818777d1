#pragma once

#include "core/base/disk_cache.h"
#include "core/io/drives/drive.h"

namespace loopscope {

/// As a map, one file of points is a merged cloud.
bool is_cloud_file(const std::filesystem::path& path);

/// A merged cloud as a drive of virtual scans, which the sensor of `visitor` would have taken
/// there. They are cut when they are read. `disk` may be null. Throws InputError.
Drive open_cloud_map(const DriveSource& source, const Drive& visitor,
                     const ParameterValues& settings, DiskCache* disk, Job& job);

}  // namespace loopscope
