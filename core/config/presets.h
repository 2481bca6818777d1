#pragma once
#include "core/config/resolved_config.h"

namespace loopscope {

struct Preset {
    std::string name;
    std::string summary;
    std::string method;  // the only one that it is for; empty if it is for all
    PresetChoices (*choices)(const MethodInfo& method, const DriveFacts& facts);

    bool measures_scans = false;

    bool suits(std::string_view method_name) const {
        return method.empty() || method == method_name;
    }
};

/// The threshold for scans of this density.
double threshold_for(const AutoThreshold& thresholds, const ScanProfile& profile);

/// `auto` gives Consensus submaps of all-round scans over this much travel, or none if it is 0.
double history_to_fill_m(const ScanProfile& profile);

/// The first is the default.
const std::vector<Preset>& all_presets();

/// Throws UsageError if there is no such preset.
const Preset& find_preset(std::string_view name);

/// Adds the later choices, each in place of an earlier one for its parameter.
void overrule(PresetChoices& choices, PresetChoices later);

}  // namespace loopscope
