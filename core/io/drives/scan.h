#pragma once

#include <filesystem>

#include "core/base/parameter.h"
#include "core/geometry/deskew.h"
#include "core/io/reading.h"

namespace loopscope {

/// One scan as read, in the sensor's frame.
struct Scan {
    Cloud cloud;
    std::size_t dropped = 0;  // points that were not finite, or all zero
    bool from_image = false;  // built from a bird's-eye image, so it has no ground or real heights
};

struct Drive;

// These throw InputError if the scan is damaged or has no valid point.

/// One of a LiDAR drive's scans.
Scan read_scan(const Drive& drive, std::size_t number, const ParameterValues& settings = {});

/// The same as it was measured, with its per-point times and never deskewed.
Sweep read_sweep(const Drive& drive, std::size_t number, const ParameterValues& settings = {});

/// A scan file of any format.
Scan read_scan(const std::filesystem::path& file, const ParameterValues& settings = {});

}  // namespace loopscope
