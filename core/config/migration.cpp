#include "core/config/migration.h"

#include <algorithm>

#include "core/config/method_registry.h"
#include "core/config/presets.h"
#include "core/evaluation/named_protocols.h"
#include "core/evaluation/protocol.h"

namespace loopscope {
namespace {

/// The parameters that the first edition left at their defaults. It also never accumulated submaps.
struct FirstEdition {
    std::string_view method;
    std::array<std::string_view, 3> parameters;
};

constexpr FirstEdition kFirstConsensus{
    "consensus", {"consensus.track", "consensus.layer_m", "consensus.bev_size"}};
constexpr FirstEdition kFirstDisco{"disco",
                                   {"disco.distance", "disco.candidates", "disco.network"}};

/// The second edition had no `auto.submaps`. It saved a file of the first with these values alone.
bool has_first_consensus(const UserConfig& user_config) {
    const ParameterValues& overrides = user_config.overrides;
    const ParameterSpec& track = find_parameter(kFirstConsensus.parameters.front());
    return user_config.preset == "auto" && !overrides.contains(kAutoSubmaps) &&
           overrides.value(track) == track.default_value &&
           std::ranges::all_of(kFirstConsensus.parameters, [&](std::string_view name) {
               return overrides.contains(find_parameter(name));
           });
}

/// The protocol's choices that the first two releases lacked, unless the user has set them.
PresetChoices unstated_keyframe_choices(const UserConfig& user_config) {
    PresetChoices choices = protocol_choices(user_config.overrides[kProtocolName]);
    std::erase_if(choices, [&](const PresetChoice& choice) {
        return (choice.parameter != &kKeyframeRule && choice.parameter != &kScanInterval) ||
               user_config.overrides.contains(*choice.parameter);
    });
    return choices;
}

}  // namespace

void migrate_keyframe_rule(UserConfig& user_config) {
    for (const PresetChoice& choice : unstated_keyframe_choices(user_config))
        user_config.overrides.set(*choice.parameter, choice.parameter->default_value);
}

void migrate_presets(const StoredSettings& stored, UserConfig& user_config) {
    if (!find_preset(user_config.preset).measures_scans) return;
    ParameterValues& overrides = user_config.overrides;
    for (const FirstEdition& first : {kFirstConsensus, kFirstDisco}) {
        const bool is_used =
            first.method == stored.method ||
            std::ranges::any_of(find_method(first.method).parameters,
                                [&](const ParameterSpec* one) { return overrides.contains(*one); });
        if (is_used && stored.edition < 3 && first.method == kFirstConsensus.method &&
            !overrides.contains(kAutoRoofRule))
            overrides.set(kAutoRoofRule, true);
        if (stored.edition > 1 || !is_used) continue;
        for (const std::string_view name : first.parameters) {
            const ParameterSpec& parameter = find_parameter(name);
            if (!overrides.contains(parameter)) overrides.set(parameter, parameter.default_value);
        }
    }
    if (has_first_consensus(user_config)) overrides.set(kAutoSubmaps, false);
}

void migrate_max_offsets(UserConfig& user_config) {
    for (const MethodInfo& method : all_methods()) {
        if (unstated_max_offset(user_config, method))
            user_config.overrides.set(*method.max_offset, method.max_offset->default_value);
    }
}

ParameterValues values_to_store(const UserConfig& user_config) {
    ParameterValues values = user_config.overrides;
    for (const MethodInfo& method : all_methods()) {
        if (const auto offset_m = unstated_max_offset(user_config, method))
            values.set(*method.max_offset, *offset_m);
    }
    for (const PresetChoice& choice : unstated_keyframe_choices(user_config))
        values.set(*choice.parameter, choice.value);
    if (has_first_consensus(user_config)) values.set(kAutoSubmaps, true);
    return values;
}

bool may_be_migrated(const ParameterSpec& parameter, const Value& value) {
    return &parameter == &kAutoSubmaps || &parameter == &kAutoRoofRule ||
           &parameter == &kKeyframeRule || &parameter == &kScanInterval ||
           (value == parameter.default_value &&
            std::ranges::count(kFirstConsensus.parameters, parameter.name) +
                    std::ranges::count(kFirstDisco.parameters, parameter.name) >
                0);
}

}  // namespace loopscope
