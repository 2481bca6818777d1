#include "app/cli/output.h"

#include <fmt/format.h>

#include <algorithm>

namespace loopscope::cli {
namespace {

ParameterList in_force(const Setup& setup) {
    ParameterList parameters = setup.parameters;
    std::erase_if(parameters,
                  [&](const ParameterSpec* one) { return !setup.values.holds(one->only_if); });
    return parameters;
}

}  // namespace

Json to_json(const Value& value) {
    return std::visit([](const auto& held) { return Json(held); }, value);
}

std::string to_output(const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

void add_setup(const Setup& setup, Json& json) {
    json["method"] = setup.method->name;
    json["preset"] = setup.configuration.preset;
    json["parameters"] = json["preset_reasons"] = Json::object();
    for (const ParameterSpec* parameter : in_force(setup)) {
        json["parameters"][parameter->name] = to_json(setup.values.value(*parameter));
        const PresetChoice* choice = setup.choice_for(*parameter);
        if (choice != nullptr && !setup.configuration.overrides.contains(*parameter)) {
            json["preset_reasons"][parameter->name] = choice->reason;
        }
    }
}

std::string row(std::string_view label, std::string_view value) {
    return fmt::format("  {:<27} {}\n", label, value);
}

std::string setup_rows(const Setup& setup, const ModelPointer& model) {
    std::string text =
        fmt::format("{}, preset {}\n", setup.method->title, setup.configuration.preset);
    for (const ParameterSpec* parameter : in_force(setup)) {
        const PresetChoice* choice = setup.choice_for(*parameter);
        const bool by_user = setup.configuration.overrides.contains(*parameter);
        if (!by_user && choice == nullptr) continue;
        text +=
            row(parameter->name, fmt::format("{:<9} {}", to_text(setup.values.value(*parameter)),
                                             by_user ? "set by you" : choice->reason));
    }
    return model ? text + "  " + model->summary() + "\n" : text;
}

std::vector<std::string> idle_parameter_warnings(const Setup& setup) {
    const ParameterList used = in_force(setup);
    std::vector<std::string> warnings;
    for (const auto& [name, value] : setup.configuration.overrides.entries()) {
        if (std::ranges::find(used, name, &ParameterSpec::name) != used.end()) continue;
        Condition needed = find_parameter(name).only_if;
        while (needed.parameter != nullptr && !setup.values.holds(needed.parameter->only_if))
            needed = needed.parameter->only_if;
        warnings.push_back(fmt::format(
            "{} has no effect {}.", name,
            setup.values.holds(needed)
                ? fmt::format("with {} on this input", setup.method->name)
                : fmt::format("unless {} is {}", needed.parameter->name, to_text(needed.value))));
    }
    return warnings;
}

}  // namespace loopscope::cli
