#pragma once

#include <string>

#include "core/geometry/cloud.h"

namespace loopscope {

/// What a sensor can see. The values are coarse, so that its scans of different places mostly give
/// the same view, and so share the cached virtual scans.
struct SensorView {
    double height_m = 1.5;  // This is above the ground, or else above the lowest points.
    double range_m = 100;
    double low_deg = -30;  // These two are elevations.
    double high_deg = 15;
    double view_deg = 360;
    double middle_deg = 0;  // This is the direction in which a narrow view looks.
    bool is_flat = false;

    /// The distance between the places of virtual scans, unless the site is large.
    double spacing_m() const { return is_flat ? 1 : range_m <= 25 ? 2 : 4; }

    /// "100 m of range, −30° to 15° of elevation, 1.5 m above the ground".
    std::string text() const;
};

/// There must be a scan. `has_ground` is false for formats that store none.
SensorView measure_view(const std::vector<Cloud>& scans, bool has_ground);

}  // namespace loopscope
