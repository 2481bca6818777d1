#pragma once

#include "core/base/parameter.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {

/// How large the things in a place are beside those of a street, from 0.3 to 1. The authors of the
/// submap methods chose their lengths for streets.
class PlaceSize {
public:
    explicit PlaceSize(const ScanProfile& profile);

    /// The parameter's value in a street, at this size. An area has a `power` of 2.
    PresetChoice of(const Parameter<double>& parameter, double in_street, int power = 1) const;

private:
    double share_;
    std::string reason_;
};

/// The `auto` preset's submaps for such a method, if there is odometry. `history_m` and `voxel_m`
/// are for a street, and a sensor with a narrow view gets up to three times the history.
PresetChoices submap_choices(const ScanProfile& profile, double range_m, double history_m,
                             double voxel_m);

}  // namespace loopscope
