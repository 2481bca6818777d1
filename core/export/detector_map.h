#pragma once

#include "core/io/drives/drive.h"

namespace loopscope {

/// Writes a merged cloud's virtual scans as a map that the Detector loads, and says how many.
/// Throws UsageError for any other drive.
std::string write_detector_map(const std::filesystem::path& file, const Drive& cloud, Job& job);

}  // namespace loopscope
