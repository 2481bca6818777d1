#pragma once

#include "core/geometry/cloud.h"

namespace loopscope {

/// A scan whose points were measured while the sensor moved.
struct Sweep {
    Cloud cloud;

    /// When each point was measured, from −0.5 at the sweep's start to 0.5 at its end. This is
    /// empty if the scan has no per-point times.
    std::vector<float> phases;
    double duration_s = 0;
};

/// Moves each point to where it lies from the sensor's pose in the middle of the sweep. `motion` is
/// T_start_end of the sweep, and the velocity is taken to be constant.
Cloud deskewed(const Sweep& sweep, const Pose& motion);

/// Times count in whichever of s, ms, µs and ns makes the sweep last from 2 ms to 2 s.
inline double sweep_duration_s(double span) {
    while (span > 2 && std::isfinite(span)) span /= 1000;
    return span;
}

}  // namespace loopscope
