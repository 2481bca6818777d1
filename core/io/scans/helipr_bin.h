#pragma once

#include <cstdint>

#include "core/io/scans/point_records.h"

namespace loopscope {

// The records of HeLiPR's four sensors. Rings and flags of single points are passed over.

inline const PointLayout kHeliprOuster =
    PointLayout::of_floats(4, {"intensity"}).add("t", 'u', 4).add("rest", 'u', 1, 6);
inline const PointLayout kHeliprVelodyne =
    PointLayout::of_floats(4, {"intensity"}).add("ring", 'u', 2).add("time", 'f', 4);
inline const PointLayout kHeliprAvia = PointLayout::of_floats(4)
                                           .add("reflectivity", 'u', 1)
                                           .add("rest", 'u', 1, 2)
                                           .add("offset_time", 'u', 4);
inline const PointLayout kHeliprEarlyAeva = PointLayout::of_floats(4, {"reflectivity", "velocity"})
                                                .add("time_offset", 'i', 4)
                                                .add("line", 'u', 1);
inline const PointLayout kHeliprAeva = PointLayout(kHeliprEarlyAeva).add("intensity", 'f', 4);

/// The stamp of the last Aeva scan without an intensity.
constexpr std::int64_t kLastEarlyAevaNs = 1691936557946849179;

}  // namespace loopscope
