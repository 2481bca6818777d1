#include "core/project/portable_config.h"

#include <fmt/format.h>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/goal.h"
#include "core/config/method_registry.h"
#include "core/config/parameter_file.h"
#include "core/evaluation/named_protocols.h"
#include "core/io/reading.h"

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
        // These two follow from other values.
        if (parameter == &kAutoSubmaps ||
            (parameter == &kGraphSearch && !user_config.overrides.contains(kGraphSearch)))
            continue;
        const Value& value = config.values.value(*parameter);
        const bool is_own =
            parameter->name.starts_with(user_config.method + ".") && !parameter->is_file();
        // Values that have no effect yet are kept too, since a search may switch them on.
        if (value != published.value(*parameter) ||
            (is_own && parameter != config.method->threshold &&
             config.values.holds(parameter->only_if)))
            resolved.overrides.set(*parameter, value);
    }
    if (user_config.overrides.contains(kOnlineConsistency))
        resolved.overrides.set(kOnlineConsistency, user_config.overrides[kOnlineConsistency]);
    resolved.overrides.set(kAcceptRule, config.values[kAcceptRule]);
    return resolved;
}

UserConfig with_fixed_threshold(UserConfig user_config, double threshold) {
    const ParameterSpec& parameter = *find_method(user_config.method).threshold;
    ParameterValues& overrides = user_config.overrides;
    overrides.set(parameter, std::clamp(threshold, parameter.min, parameter.max));
    for (const ParameterSpec* goal :
         ParameterList{&kAcceptRule, &kAcceptGoal, &kAcceptPrecision, &kFalseCost, &kAuditFile})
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

bool breaks_goal(const Result& result, double threshold) {
    return result.has_figures() && !Goal(result.config.values).is_met(result.metrics.at(threshold));
}

std::string describe_deployment(const Result& result, double threshold) {
    if (!result.has_figures())
        return fmt::format(
            "The threshold is {}. Nothing tells how many false positives it accepts.", threshold);
    const std::string goal = Goal(result.config.values).text();
    const ParameterValues& settings = result.config.values;
    std::string origin = "was placed for the best " + goal;
    if (settings[kAcceptRule] == "fixed") {
        const bool limits_false_loops =
            settings[kAcceptGoal] == "no-false-loops" || settings[kAcceptGoal] == "precision";
        origin = !limits_false_loops ? "is fixed, and was not placed by a goal"
                 : breaks_goal(result, threshold)
                     ? "is fixed, and does not meet the goal of " + goal
                     : "is fixed, within the goal of " + goal;
    }
    const OperatingPoint point = result.metrics.at(threshold);
    return fmt::format("The threshold {} {}. On this drive it accepts {} and {}{}.", threshold,
                       origin, counted(point.true_loops, "true positive"),
                       counted(point.false_loops, "false positive"),
                       result.is_estimated() ? ", by the estimated reference" : "");
}

std::string describe_mounting(const Drive& drive) {
    const Eigen::Vector3d angles_deg = to_degrees(1) * euler_angles_of(upright_turn(drive.reading));
    if (angles_deg.isZero(1e-6)) return {};
    return fmt::format(
        "The threshold holds for upright scans. Turn each scan by {}° about x, then by {}° about y "
        "and by {}° about z, before it goes to the detector.",
        fixed(angles_deg.x(), 1), fixed(angles_deg.y(), 1), fixed(angles_deg.z(), 1));
}

std::vector<fs::path> export_parameters(const Study& study, const Result& result, double threshold,
                                        const fs::path& file) {
    UserConfig user_config =
        with_fixed_threshold(portable_config(study, result.config.user_config), threshold);
    std::vector<fs::path> written = {file};
    const MethodInfo& method = *result.config.method;
    if (result.model && method.model_training && !method.has_trainer() &&
        result.config.values[*method.model_training->file].empty()) {
        written.push_back(file.parent_path() / fmt::format("{}-{}{}", file.stem().string(),
                                                           method.model_training->noun,
                                                           kModelExtension));
        write_atomically(written.back(), result.model->file_content());
        user_config.overrides.set(*method.model_training->file, tidy_path(written.back()).string());
    }
    const std::string mounting = describe_mounting(study.drive());
    save_parameter_file(
        user_config, file,
        describe_deployment(result, threshold) + (mounting.empty() ? "" : "\n# " + mounting));
    return written;
}

}  // namespace loopscope
