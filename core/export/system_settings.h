#pragma once

#include <string>
#include <vector>

#include "core/study/result.h"

namespace loopscope {

/// The SLAM systems whose own settings can be written.
struct SlamSystem {
    std::string name;  // Those that run Scan Context have a preset and a protocol of this name.
    std::string title;
    std::string file_name;
    std::string method = "scan-context";
};

inline const std::vector<SlamSystem> kSlamSystems = {
    {"sc-lio-sam", "SC-LIO-SAM", "sc-lio-sam.yaml"},
    {"sc-a-loam", "SC-A-LOAM", "sc-a-loam.launch"},
    {"std", "STD", "std.yaml", "std"},
    {"btc", "BTC", "btc.yaml", "btc"},
    {"map-closures", "MapClosures", "map-closures.yaml", "map-closures"}};

struct SystemSettings {
    std::string text;  // what its configuration takes; constants of its source are in comments
    std::vector<std::string> warnings;  // one for each setting that has no counterpart there
    double threshold =
        0;                // This is a raw distance: the fixed one, or the one that the goal places.
    std::string summary;  // This says what it accepts.
};

using FixedValues = std::vector<std::pair<const ParameterSpec*, Value>>;

/// A warning for each of the values that differs from the one that the system always runs with.
std::vector<std::string> without_counterpart(const FixedValues& fixed_there,
                                             const ParameterValues& values,
                                             const std::string& system);

bool runs_method_of(const SlamSystem& system, const ResolvedConfig& config);

/// Throws UsageError if the system does not run this method.
SystemSettings settings_for(const SlamSystem& system, Result result);

}  // namespace loopscope
