#include "core/study/setup.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/evaluation/protocol.h"
#include "core/io/scan.h"
#include "core/methods/registry.h"

namespace loopscope {
namespace {

std::string key_of(const ParameterList& parameters, const Settings& values, Stage stage) {
    std::string key;
    for (const ParameterSpec* parameter : parameters) {
        if (parameter->stage <= stage && values.holds(parameter->only_if)) {
            key += fmt::format("{}={};", parameter->name, to_text(values.value(*parameter)));
        }
    }
    return key;
}

PresetChoices preset_choices(const std::string& preset, const MethodInfo& method,
                             const ScanProfile& profile) {
    if (preset == "paper") return method.paper_choices;
    PresetChoices choices = choose_preprocessing(profile);
    for (PresetChoice& choice : method.auto_choices(profile)) {
        std::erase_if(choices,
                      [&](const auto& earlier) { return earlier.parameter == choice.parameter; });
        choices.push_back(std::move(choice));
    }
    return choices;
}

}  // namespace

Setup::Setup(Configuration chosen, const DriveFacts& facts)
    : configuration(std::move(chosen)),
      method(&find_method(configuration.method)),
      parameters(shared_parameters()),
      choices(preset_choices(configuration.preset, *method, facts.profile)) {
    if (!facts.has_images) std::erase(parameters, &kImagePixel);
    std::erase(parameters, facts.has_map ? &kExclude : &kMapSpacing);
    parameters.insert(parameters.end(), method->parameters.begin(), method->parameters.end());
    std::ranges::stable_sort(parameters, {}, &ParameterSpec::stage);

    for (const PresetChoice& choice : choices) values.set(*choice.parameter, choice.value);
    if (configuration.overrides.contains(*method->threshold)) values.set(kAcceptRule, "fixed");
    values.overlay(configuration.overrides);
}

std::string Setup::key(Stage stage) const {
    return (stage >= Stage::describe ? method->name + ";" : "") + key_of(parameters, values, stage);
}

const PresetChoice* Setup::choice_for(const ParameterSpec& parameter) const {
    const auto found = std::ranges::find(choices, &parameter, &PresetChoice::parameter);
    return found == choices.end() ? nullptr : &*found;
}

std::string read_key(const Settings& settings) {
    return key_of(shared_parameters(), settings, Stage::read);
}

}  // namespace loopscope
