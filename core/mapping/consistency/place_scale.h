#pragma once

#include "core/geometry/scan_kind.h"

namespace loopscope {

/// The back end's lengths suit streets. These factors fit them to what a sensor can tell apart.
struct PlaceScale {
    double of_travel = 1;   // This is for lengths along the way,
    double of_offsets = 1;  // and this for how far a pose may be off.
};

/// A 2-D LiDAR's view is renewed within a few metres, and the next office looks just the same.
inline PlaceScale place_scale_of(ScanKind kind) {
    return kind == ScanKind::flat ? PlaceScale{.of_travel = 0.25, .of_offsets = 0.5} : PlaceScale();
}

}  // namespace loopscope
