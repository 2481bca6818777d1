#include "app/cli/output.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/config/method_registry.h"
#include "core/config/migration.h"

namespace loopscope::cli {
namespace {

ParameterList in_force(const ResolvedConfig& config) {
    ParameterList parameters = config.parameters;
    std::erase_if(parameters,
                  [&](const ParameterSpec* one) { return !config.values.holds(one->only_if); });
    return parameters;
}

}  // namespace

Json to_json(const Value& value) {
    return std::visit([](const auto& held) { return Json(held); }, value);
}

std::string to_output(const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

void add_config(const ResolvedConfig& config, Json& json) {
    json["method"] = config.method->name;
    if (config.method->source) json["method_file"] = config.method->source->file.string();
    json["preset"] = config.user_config.preset;
    json["parameters"] = json["preset_reasons"] = Json::object();
    for (const ParameterSpec* parameter : in_force(config)) {
        json["parameters"][parameter->name] = to_json(config.values.value(*parameter));
        const PresetChoice* choice = config.choice_for(*parameter);
        if (choice != nullptr && !config.user_config.overrides.contains(*parameter)) {
            json["preset_reasons"][parameter->name] = choice->reason;
        }
    }
}

std::string row(std::string_view label, std::string_view value) {
    return fmt::format("  {:<27} {}\n", label, value);
}

std::string config_rows(const ResolvedConfig& config, const ModelPointer& model) {
    std::string text =
        fmt::format("{}, preset {}\n", config.method->title, config.user_config.preset);
    for (const ParameterSpec* parameter : in_force(config)) {
        const PresetChoice* choice = config.choice_for(*parameter);
        const bool by_user = config.user_config.overrides.contains(*parameter);
        if (!by_user && choice == nullptr) continue;
        text +=
            row(parameter->name, fmt::format("{:<9} {}", to_text(config.values.value(*parameter)),
                                             by_user ? "set by you" : choice->reason));
    }
    return model ? text + "  " + model->summary() + "\n" : text;
}

std::vector<std::string> idle_parameter_warnings(const ResolvedConfig& config) {
    const ParameterList used = in_force(config);
    std::vector<std::string> warnings;
    for (const auto& [name, value] : config.user_config.overrides.entries()) {
        if (std::ranges::find(used, name, &ParameterSpec::name) != used.end() ||
            may_be_migrated(find_parameter(name), value))
            continue;
        Condition needed = find_parameter(name).only_if;
        while (needed.parameter != nullptr && !config.values.holds(needed.parameter->only_if))
            needed = needed.parameter->only_if;
        warnings.push_back(fmt::format(
            "{} has no effect {}.", name,
            config.values.holds(needed)
                ? fmt::format("with {} on this input", config.method->name)
                : fmt::format("unless {} is {}", needed.parameter->name, to_text(needed.value))));
    }
    return warnings;
}

}  // namespace loopscope::cli
