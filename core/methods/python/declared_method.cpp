#include "core/methods/python/declared_method.h"

#include <fmt/format.h>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/methods/python/parameters.h"
#include "core/methods/python/python_method.h"
#include "core/preprocess/parameters.h"

namespace loopscope::python {
namespace {

Value value_in(const nlohmann::json& given) {
    if (given.is_boolean()) return given.get<bool>();
    if (given.is_number_integer()) return given.get<int>();
    if (given.is_number()) return given.get<double>();
    return given.get<std::string>();
}

/// "range_m" in metres gives "Range".
std::string label_for(std::string name, const std::string& unit) {
    const std::string ending = "_" + (unit == "°" ? "deg" : unit);
    if (name.size() > ending.size() && name.ends_with(ending))
        name.resize(name.size() - ending.size());
    std::ranges::replace(name, '_', ' ');
    name[0] = static_cast<char>(std::toupper(name[0]));
    return name;
}

}  // namespace

DeclaredMethod::DeclaredMethod(const std::string& name, const fs::path& file,
                               const ParameterValues& machine)
    : info{.name = name, .is_headline = true, .gives_pose = false},
      script_(std::make_shared<Script>(file, machine[kInterpreter], machine[kTimeout])) {
    const nlohmann::json& declared = script_->declaration();
    info.title = declared["title"] == "" ? valid_utf8(file.filename().string())
                                         : declared["title"].get<std::string>();
    info.summary =
        declared["summary"] == "" ? "Your own method." : declared["summary"].get<std::string>();
    info.source = {file, script_->dependencies(), script_->stamp()};
    declare_own_parameters();
    declare_usual_parameters();
    if (declared["keeps_ground"]) info.paper_choices = {keep_ground(info.title)};
    info.auto_choices = [this](const ScanProfile& profile) {
        PresetChoices choices = info.paper_choices;
        choices.push_back(range_choice(*picture_, 1, profile));
        return choices;
    };
    info.make = [this](const ParameterValues& settings, const ModelPointer& /*model*/) {
        Choices choices{.picture_m = static_cast<float>(settings[*picture_]),
                        .sensor_height_m = static_cast<float>(settings[kSensorHeight])};
        for (const ParameterSpec& parameter : own_) {
            const std::string text =
                to_text(choices.values.emplace_back(settings.value(parameter)));
            choices.key += text + ";" + (parameter.is_file() ? stamp_of(text) : "");
        }
        return make_python_method(script_, choices);
    };
}

void DeclaredMethod::declare_own_parameters() {
    std::vector<std::string> taken = {"picture_m", "candidates", "threshold", "relative_threshold"};
    for (const nlohmann::json& declared : script_->declaration()["parameters"]) {
        const std::string name = lower_case(declared["name"].get<std::string>());
        const bool is_plain = std::ranges::all_of(name, [](unsigned char letter) {
            return letter == '_' || (letter < 128 && std::isalnum(letter));
        });
        if (!is_plain || std::ranges::count(taken, name) > 0)
            throw error_in(
                script_->file(), 0,
                fmt::format("a parameter cannot be called {}, since that name is {}. Rename it.",
                            name, is_plain ? "taken" : "not in ASCII"));
        taken.push_back(name);
        ParameterSpec& parameter = own_.emplace_back(ParameterSpec{.name = info.name + "." + name,
                                                                   .label = declared["label"],
                                                                   .unit = declared["unit"],
                                                                   .min = declared["low"],
                                                                   .max = declared["high"],
                                                                   .help = declared["help"]});
        if (parameter.label.empty()) parameter.label = label_for(name, parameter.unit);
        for (const std::string choice : declared["choices"])
            parameter.choices.push_back(lower_case(choice));
        parameter.default_value = value_in(declared["default"]);
        parameter.default_value = parameter.checked(parameter.default_value);
        info.parameters.push_back(&parameter);
    }
}

void DeclaredMethod::declare_usual_parameters() {
    const nlohmann::json& declared = script_->declaration();
    if (declared["has_key"]) {
        info.candidates = &candidates_.emplace(
            ParameterSpec{.name = info.name + ".candidates",
                          .label = "Candidates",
                          .stage = Stage::shortlist,
                          .default_value = 10,
                          .min = 1,
                          .max = 500,
                          .help = "This many keyframes with the nearest keys are compared."});
        info.parameters.push_back(info.candidates);
    }
    picture_.emplace(ParameterSpec{
        .name = info.name + ".picture_m",
        .label = "Picture range",
        .unit = "m",
        .default_value = 60.0,
        .min = 4,
        .max = 250,
        .bears_on_scores = false,
        .help = "How far the pictures of the scans reach; it has no part in the scores."});
    // A user's own distance may be a similarity with its sign turned.
    const double lowest = declared["has_compare"] ? -1e9 : 0;
    info.threshold = &threshold_.emplace(ParameterSpec{
        .name = info.name + ".threshold",
        .label = "Threshold",
        .stage = Stage::accept,
        .default_value = std::max(declared["threshold"].get<double>(), lowest),
        .min = lowest,
        .max = 1e9,
        .help = "A best match is accepted as a loop closure if its distance is at most this."});
    info.parameters.insert(info.parameters.end(), {&*picture_, info.threshold});
}

bool DeclaredMethod::is_current(const ParameterValues& machine) const {
    return script_->is_current(machine[kInterpreter], machine[kTimeout]);
}

void DeclaredMethod::retire() {
    script_->retire();
}

}  // namespace loopscope::python
