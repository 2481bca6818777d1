#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/text.h"
#include "core/base/units.h"
#include "core/config/method_registry.h"
#include "core/config/training_parameters.h"
#include "core/io/reading.h"
#include "core/methods/python/parameters.h"

namespace loopscope::cli {
namespace {

Json parameters_json(const ParameterList& parameters, bool with_stages = true) {
    Json list = Json::array();
    for (const ParameterSpec* parameter : parameters) {
        Json json = {{"name", parameter->name},
                     {"unit", parameter->unit},
                     {"default", to_json(parameter->default_value)},
                     {"stage", with_stages ? Json(stage_name(parameter->stage)) : Json()},
                     {"help", parameter->help}};
        if (json["default"].is_number()) {
            json["min"] = parameter->min;
            json["max"] = parameter->max;
        }
        if (!parameter->choices.empty()) json["choices"] = parameter->choices;
        list.push_back(json);
    }
    return list;
}

std::string parameters_text(const ParameterList& parameters, bool with_stages = true) {
    std::string text;
    for (const ParameterSpec* parameter : parameters) {
        text += fmt::format(
            "  {} = {}  ({}{})\n      {}\n", parameter->name,
            with_unit(to_text(parameter->default_value), parameter->unit), parameter->allowed(),
            with_stages ? fmt::format("; {} stage", stage_name(parameter->stage)) : "",
            parameter->help);
    }
    return text;
}

std::string markdown_section(const std::string& title, const ParameterList& parameters) {
    std::string text = fmt::format(
        "\n## {}\n\n| Name | Default | Allowed | Meaning |\n|---|---|---|---|\n", title);
    for (const ParameterSpec* parameter : parameters) {
        const std::string value = to_text(parameter->default_value);
        text += fmt::format("| `{}` | {} | {} | {} |\n", parameter->name,
                            value.empty() ? "none" : with_unit(value, parameter->unit),
                            parameter->allowed(), parameter->help);
    }
    return text;
}

std::string markdown_reference() {
    std::string text =
        "# Parameters\n\nWritten by `loopscope-cli methods --markdown`. The defaults are the "
        "papers'; a [preset](presets.md) may choose others.\n";
    for (const MethodInfo& method : all_methods())
        text += markdown_section(method.name, method.parameters);
    return text + markdown_section("Every method", shared_parameters()) +
           markdown_section("Reading", reading_parameters()) +
           markdown_section("Training", training::kParameters) +
           markdown_section("Python", python::kParameters);
}

}  // namespace

Report run_methods(const Arguments& arguments, Job& /*job*/) {
    if (arguments.markdown) return {markdown_reference()};
    arguments.options.to_project();  // This loads the user's own method.
    Json json = {{"methods", Json::array()},
                 {"shared_parameters", parameters_json(shared_parameters())},
                 {"reading_parameters", parameters_json(reading_parameters(), false)},
                 {"training_parameters", parameters_json(training::kParameters, false)},
                 {"python_parameters", parameters_json(python::kParameters, false)}};
    std::string text;
    for (const MethodInfo* known : known_methods()) {
        const MethodInfo& method = *known;
        json["methods"].push_back(
            {{"name", method.name},
             {"title", method.title},
             {"summary", method.summary},
             {"citation", method.citation.empty() ? Json() : Json(method.citation)},
             {"parameters", parameters_json(method.parameters)}});
        text += fmt::format("{}: {}\n{}\n\n{}\n", method.name, method.title, about(method),
                            parameters_text(method.parameters));
    }
    text += "For reading one drive\n\n" + parameters_text(reading_parameters(), false) + "\n";
    text += "For training a network\n\n" + parameters_text(training::kParameters, false) + "\n";
    text += "For your own methods\n\n" + parameters_text(python::kParameters, false) + "\n";
    text += "For every method\n\n" + parameters_text(shared_parameters()) +
            "\nThese defaults are the paper preset's. The auto preset fits some of them to the "
            "scans.\n";
    return {arguments.json ? to_output(json) : text};
}

}  // namespace loopscope::cli
