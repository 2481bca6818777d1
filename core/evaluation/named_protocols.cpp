#include "core/evaluation/named_protocols.h"

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/evaluation/protocol.h"

#include <algorithm>

namespace loopscope {
namespace {

using Values = std::vector<std::pair<const ParameterSpec*, Value>>;

// Papers that match against another drive keep their spacings and radius within one drive too.
Values values_of(const std::string& name) {
    if (name == "indoor")
        return {{&kSpacing, 0.5}, {&kMapSpacing, 0.5}, {&kExclude, 15.0}, {&kRadius, 2.5}};
    if (name == "fresco")
        return {{&kExclude, 0.0}, {&kExcludeKeyframes, 100}, {&kRecallRule, "lenient"}};
    if (name.starts_with("ring-")) {
        const double map_m = parse_number(name.substr(name.find('-') + 1)).value_or(0);
        // Without a longer exclusion, the road just behind would count as a revisit at the wide
        // radii.
        return {{&kSpacing, 5.0},      {&kExclude, std::max(50.0, 2 * map_m)},
                {&kMapSpacing, map_m}, {&kThinning, map_m},
                {&kRadius, map_m / 2}, {&kRecallRule, "lenient"}};
    }
    if (name == "bvmatch") return {{&kSpacing, 10.0}, {&kMapSpacing, 10.0}, {&kRadius, 25.0}};
    if (name == "disco-nclt") return {{&kRadius, 1.5}};
    if (name == "disco-mulran") return {{&kRadius, 3.0}};
    if (name == "disco-oxford") return {{&kRadius, 25.0}};
    if (name == "stereo-kitti") {
        return {{&kSpacing, 0.0},
                {&kExclude, 0.0},
                {&kExcludeKeyframes, 100},
                {&kFuture, true},
                {&kDistance, "3d"}};
    }
    if (name == "stereo-robotcar") return {{&kSpacing, 0.0}, {&kMapSpacing, 0.0}, {&kRadius, 25.0}};
    if (name == "sc-lio-sam")
        return {{&kSpacing, 1.0},       {&kTurn, 11.46},  {&kKeyframeRule, "per-axis"},
                {&kScanInterval, 0.15}, {&kExclude, 0.0}, {&kExcludeKeyframes, 30},
                {&kRefresh, 10}};
    if (name == "sc-a-loam")
        return {{&kTurn, 10.0},
                {&kKeyframeRule, "summed"},
                {&kExclude, 0.0},
                {&kExcludeKeyframes, 30},
                {&kRefresh, 30}};
    return {};
}

}  // namespace

PresetChoices protocol_choices(const std::string& name) {
    PresetChoices choices;
    for (const auto& [parameter, value] : values_of(name))
        choices.push_back({parameter, value, "the " + name + " protocol"});
    return choices;
}

double protocol_scale_for(const std::vector<Pose>& path, bool against_map) {
    const ParameterValues defaults;
    Eigen::AlignedBox3d box;
    std::vector<double> steps_m;
    for (std::size_t i = 0; i < path.size(); ++i) {
        box.extend(path[i].translation());
        if (i > 0) steps_m.push_back((path[i].translation() - path[i - 1].translation()).norm());
    }
    if (steps_m.empty()) return 1;
    const double length_m = against_map ? HUGE_VAL : path_length_m(path);
    const auto suits = [&](double scale) {
        return length_m >= 2 * scale * defaults[kExclude] &&
               box.diagonal().norm() >= 3 * scale * defaults[kRadius];
    };
    if (suits(1)) return 1;
    // The drive should be well over the least size, and a radius must span a few scans.
    double chosen = 1;
    for (const double scale : {0.5, 0.25, 0.1}) {
        if (scale * defaults[kRadius] < 3 * median(steps_m)) break;
        chosen = scale;
        if (suits(2 * scale)) break;
    }
    return chosen;
}

PresetChoices flat_protocol_choices(double scale, double reach_m) {
    constexpr double kRoomsReachM = 20;
    scale = std::min(scale, reach_m < kRoomsReachM ? 0.25 : 0.5);
    PresetChoices choices = scaled_protocol_choices(scale);
    for (PresetChoice& choice : choices)
        choice.reason = "a 2-D LiDAR's view changes within a few metres";
    choices.push_back({&kTurn, 30.0, "robots turn on the spot"});
    return choices;
}

PresetChoices scaled_protocol_choices(double scale) {
    PresetChoices choices;
    for (const Parameter<double>* length : {&kSpacing, &kMapSpacing, &kExclude, &kRadius}) {
        if (scale != 1)
            choices.push_back({length, scale * ParameterValues()[*length], "the drive is small"});
    }
    return choices;
}

}  // namespace loopscope
