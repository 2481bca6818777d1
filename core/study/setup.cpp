#include "core/study/setup.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/evaluation/gates.h"
#include "core/evaluation/named_protocols.h"
#include "core/evaluation/protocol.h"
#include "core/io/scan.h"
#include "core/methods/registry.h"

namespace loopscope {
namespace {

std::string key_of(const ParameterList& parameters, const Settings& values, Stage stage) {
    std::string key;
    for (const ParameterSpec* parameter : parameters) {
        if (parameter->stage <= stage && values.holds(parameter->only_if)) {
            const std::string value = to_text(values.value(*parameter));
            key += fmt::format("{}={};", parameter->name, value);
            if (!parameter->is_file() || value.empty()) continue;
            std::error_code ignored;  // a file that is saved anew is another file
            key += fmt::format(
                "{};", std::filesystem::last_write_time(value, ignored).time_since_epoch().count());
        }
    }
    return key;
}

PresetChoices preset_choices(const std::string& preset, const MethodInfo& method,
                             const ScanProfile& profile) {
    if (preset == "paper") return method.paper_choices;
    PresetChoices choices = choose_preprocessing(profile);
    choices.push_back({&kRefineVoxel, profile.reach_m > 20 ? 0.5 : 0.2,
                       "keeps verification of a whole drive quick"});
    choices.push_back({&kRefineIterations, 30, "the methods' poses are already near"});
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
    if (!facts.has_odometry || facts.has_map) std::erase(parameters, &kGateOdometry);
    if (facts.has_reference) std::erase(parameters, &kTrueOverlap);
    if (!facts.has_odometry || facts.has_map) std::erase(parameters, &kRobustLoss);
    if (facts.has_map) configuration.overrides.unset(kAuditFile);
    if (configuration.overrides[kAuditFile].empty()) {
        std::erase(parameters, &kAuditPoses);
    } else {
        choices.push_back({&kAcceptRule, "fixed", "the audited system accepted all its loops"});
        choices.push_back({method->threshold, method->threshold->most,
                           "the audited system accepted all its loops"});
    }
    if (!facts.has_reference)
        choices.push_back(
            {&kRefine, true, "there are no reference poses, so registration judges the loops"});
    if (!facts.has_images) std::erase(parameters, &kImagePixel);
    for (const ParameterSpec* unused :
         facts.has_map ? ParameterList{&kExclude, &kExcludeKeyframes, &kFuture, &kThinning}
                       : ParameterList{&kMapSpacing})
        std::erase(parameters, unused);
    parameters.insert(parameters.end(), method->parameters.begin(), method->parameters.end());

    for (PresetChoice& choice : protocol_choices(configuration.overrides[kProtocolName]))
        choices.push_back(std::move(choice));

    for (const PresetChoice& choice : choices) values.set(*choice.parameter, choice.value);
    if (configuration.overrides.contains(*method->threshold)) values.set(kAcceptRule, "fixed");
    values.overlay(configuration.overrides);
}

std::string Setup::key(Stage stage) const {
    std::string key =
        (stage >= Stage::describe ? method->name + ";" : "") + key_of(parameters, values, stage);
    if (stage < Stage::judge) return key;
    for (const auto& [pair, is_true] : configuration.labels)
        key += fmt::format("{}:{}={:d};", pair.first, pair.second, is_true);
    return key;
}

int Setup::candidates() const {
    return method->candidates != nullptr ? values[*method->candidates] : 1;
}

const PresetChoice* Setup::choice_for(const ParameterSpec& parameter) const {
    const auto found = std::ranges::find(choices, &parameter, &PresetChoice::parameter);
    return found == choices.end() ? nullptr : &*found;
}

std::string read_key(const Settings& settings) {
    return key_of(shared_parameters(), settings, Stage::read);
}

}  // namespace loopscope
