#pragma once

#include <span>

#include "core/geometry/point.h"

namespace loopscope {

enum class ScanKind {
    cloud,  // This is a 3-D LiDAR's or a stereo camera's.
    image,  // It is built from a bird's-eye image, so it has no ground or real heights.
    flat,   // This is a 2-D LiDAR's. All its points are structure, and lie in one plane.
};

/// Such scans measure no height and no tilt.
inline bool is_planar(ScanKind kind) {
    return kind != ScanKind::cloud;
}

/// Whether all points lie in one plane that is about level, and is not beneath the sensor as a bare
/// ground is.
bool is_flat(std::span<const Point> points);

}  // namespace loopscope
