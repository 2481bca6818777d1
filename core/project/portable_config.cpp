#include "core/project/portable_config.h"

#include <fmt/format.h>

#include "core/config/method_registry.h"
#include "core/evaluation/named_protocols.h"
#include "core/preprocess/imitation.h"

namespace loopscope {

UserConfig portable_config(const Study& study, const UserConfig& user_config) {
    const ResolvedConfig config = study.resolve(user_config);
    UserConfig resolved;
    resolved.choose_method(user_config.method);
    resolved.choose_preset("paper");
    resolved.copy_edits_from(user_config);
    resolved.overrides.set(kProtocolName, config.values[kProtocolName]);  // it sets other values
    const ParameterValues published = study.resolve(resolved).values;
    for (const ParameterSpec* parameter : config.parameters) {
        // These follow from other values.
        if (parameter == &kAutoSubmaps || parameter == &kAutoRoofRule ||
            (parameter == &kGraphSearch && !user_config.overrides.contains(kGraphSearch)))
            continue;
        const Value& value = config.values.value(*parameter);
        const bool is_own =
            parameter->name.starts_with(user_config.method + ".") && !parameter->is_file();
        // Values that have no effect yet are kept too, since a search may switch them on.
        if (value != published.value(*parameter) || (is_own && parameter->stage != Stage::accept &&
                                                     config.values.holds(parameter->only_if)))
            resolved.overrides.set(*parameter, value);
    }
    // Under `paper`, this would otherwise depend on whether the next drive has odometry.
    if (config.method->works_on_submaps) resolved.overrides.set(kImitate, config.values[kImitate]);
    if (user_config.overrides.contains(kOnlineConsistency))
        resolved.overrides.set(kOnlineConsistency, user_config.overrides[kOnlineConsistency]);
    resolved.overrides.set(kAcceptRule, config.values[kAcceptRule]);
    if (config.score == Score::relative) resolved.overrides.unset(*config.method->threshold);
    return resolved;
}

UserConfig with_fixed_threshold(UserConfig user_config, Threshold threshold) {
    const ParameterSpec& parameter = find_method(user_config.method).threshold_on(threshold.score);
    user_config.fix_threshold(
        {std::clamp(threshold.value, parameter.min, parameter.max), threshold.score});
    ParameterValues& overrides = user_config.overrides;
    for (const ParameterSpec* goal :
         ParameterList{&kAcceptRule, &kAcceptScore, &kAcceptGoal, &kAcceptPrecision, &kFalseCost,
                       &kFalsePerKm, &kAuditFile})
        overrides.unset(*goal);
    if (!overrides.contains(kOnlineConsistency)) overrides.set(kOnlineConsistency, true);
    ParameterValues values;
    for (const PresetChoice& choice : find_method(user_config.method).paper_choices)
        values.set(*choice.parameter, choice.value);
    values.overlay(overrides);
    for (const auto& [name, value] : values.entries()) {
        if (!values.holds(find_parameter(name).only_if)) overrides.unset(find_parameter(name));
    }
    return user_config;
}

UserConfig frozen_for_others(const Study& study, const UserConfig& user_config) {
    UserConfig frozen = portable_config(study, user_config);
    frozen.clear_edits();
    return frozen;
}

std::string doubt_of_sensor(const Study& study, const Study& fitted_on) {
    constexpr double kSameHeightM = 0.5;
    const ScanProfile& own = study.profile();
    const ScanProfile& fitted = fitted_on.profile();
    if (own.has_ground == fitted.has_ground &&
        std::abs(own.sensor_height_m - fitted.sensor_height_m) <= kSameHeightM)
        return {};
    return fmt::format("{} seems to be of another sensor than {}, to which the setting is fitted.",
                       study.drive().name, fitted_on.drive().name);
}

}  // namespace loopscope
