#include "core/methods/submap_choices.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/preprocess/imitation.h"

namespace loopscope {

PlaceSize::PlaceSize(const ScanProfile& profile) {
    constexpr double kStreetReachM = 50;
    constexpr double kStreetHeightM = 7;
    const double by_reach = profile.reach_m / kStreetReachM;
    const double by_ceiling = profile.ceiling_m > 0 ? profile.ceiling_m / kStreetHeightM : 1;
    share_ = std::round(10 * std::clamp(std::min(by_reach, by_ceiling), 0.3, 1.0)) / 10;
    reason_ = by_ceiling < std::min(by_reach, 1.0)
                  ? fmt::format("the ceiling is {:.1f} m high", profile.ceiling_m)
                  : fmt::format("structure reaches {:.0f} m", profile.reach_m);
}

PresetChoice PlaceSize::of(const Parameter<double>& parameter, double in_street, int power) const {
    const double value = std::round(1e4 * in_street * std::pow(share_, power)) / 1e4;
    return {&parameter, std::clamp(value, parameter.min, parameter.max), reason_};
}

PresetChoices submap_choices(const ScanProfile& profile, double range_m, double history_m,
                             double voxel_m) {
    if (!profile.may_accumulate) return {};
    const PlaceSize size(profile);
    return {{&kImitate, true, "the method is made for submaps"},
            {&kImitateRange, std::clamp(range_m, kImitateRange.min, kImitateRange.max),
             "as far as the method looks"},
            size.of(kImitateHistory, history_m * std::clamp(360 / profile.view_deg, 1.0, 3.0)),
            size.of(kImitateStep, 0.7),
            size.of(kImitateVoxel, voxel_m)};
}

}  // namespace loopscope
