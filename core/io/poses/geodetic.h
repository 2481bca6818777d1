#pragma once

#include <optional>
#include <string>

#include "core/geometry/pose.h"

namespace loopscope {

/// A GNSS receiver's position, in WGS 84.
struct GnssFix {
    double latitude_deg = 0;
    double longitude_deg = 0;
    double altitude_m = 0;

    /// Many receivers write zeros while they have no fix.
    bool is_valid() const;
};

/// The UTM zone of a drive's first fix. Later fixes stay in it, even across its border.
class UtmZone {
public:
    explicit UtmZone(const GnssFix& first);

    /// The pose in easting, northing and altitude whose axes point east, north and up at the fix.
    /// There is none if the fix lies too far from the zone.
    std::optional<Pose> local_frame_at(const GnssFix& fix) const;

    /// "UTM zone 32N (EPSG:32632)".
    std::string name() const;

private:
    int zone_;
    bool is_north_;
};

}  // namespace loopscope
