#pragma once

#include <filesystem>

#include "core/base/parameter.h"
#include "core/geometry/cloud.h"

namespace loopscope {

/// One scan as read, in the sensor's frame.
struct Scan {
    Cloud cloud;
    std::size_t dropped = 0;  // points that were not finite, or all zero
    bool from_image = false;  // built from a bird's-eye image, so it has no ground or real heights
};

inline const Parameter<double> kImagePixel{{
    .name = "input.pixel_m",
    .label = "Image pixel",
    .unit = "m",
    .stage = Stage::read,
    .default_value = 0.4,
    .least = 0.02,
    .most = 5,
    .help = "The side of one pixel on the ground, for scans stored as bird's-eye images.",
}};

/// Drops the points that are not finite, all zero or over 100 km away, and gives the number of
/// those last.
std::size_t keep_valid_points(Cloud& cloud);

struct Drive;

// These throw InputError if the scan is damaged or has no valid point.

/// One of a LiDAR drive's scans.
Scan read_scan(const Drive& drive, std::size_t number, const Settings& settings = {});

/// A scan file of any format.
Scan read_scan(const std::filesystem::path& file, const Settings& settings = {});

}  // namespace loopscope
