#pragma once

#include <string>
#include <vector>

#include "core/study/result.h"

namespace loopscope {

/// The SLAM systems whose Scan Context settings can be written.
struct SlamSystem {
    std::string name;  // also that of its preset and its protocol
    std::string title;
    std::string file_name;
};

inline const std::vector<SlamSystem> kSlamSystems = {
    {"sc-lio-sam", "SC-LIO-SAM", "sc-lio-sam.yaml"},
    {"sc-a-loam", "SC-A-LOAM", "sc-a-loam.launch"}};

struct SystemSettings {
    std::string text;  // what its configuration takes; constants of its source are in comments
    std::vector<std::string> warnings;  // one for each setting that has no counterpart there
    double threshold =
        0;                // This is a raw distance: the fixed one, or the one that the goal places.
    std::string summary;  // This says what it accepts.
};

bool runs_method_of(const SlamSystem& system, const ResolvedConfig& config);

/// Throws UsageError if the system does not run this method.
SystemSettings settings_for(const SlamSystem& system, Result result);

}  // namespace loopscope
