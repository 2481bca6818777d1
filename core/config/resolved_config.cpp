#include "core/config/resolved_config.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/config/method_registry.h"
#include "core/config/presets.h"
#include "core/evaluation/gates.h"
#include "core/evaluation/named_protocols.h"
#include "core/evaluation/protocol.h"
#include "core/io/reading.h"
#include "core/preprocess/imitation.h"
#include "core/preprocess/parameters.h"

namespace loopscope {
namespace {

std::string key_of(const ParameterList& parameters, const ParameterValues& values, Stage stage) {
    std::string key;
    for (const ParameterSpec* parameter : parameters) {
        if (!parameter->is_keyed_by_default && values.value(*parameter) == parameter->default_value)
            continue;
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

/// The shared parameters, less those that these drives give no effect.
ParameterList shared_parameters_for(const DriveFacts& facts, const ParameterValues& values) {
    ParameterList parameters = shared_parameters();
    const auto only_if = [&](bool applies, const ParameterList& some) {
        if (applies) return;
        for (const ParameterSpec* parameter : some) std::erase(parameters, parameter);
    };
    only_if(facts.has_images, {&kImagePixel});
    only_if(facts.can_gather, {&kImitate});
    only_if(facts.has_stereo || (facts.can_gather && values[kImitate]), kImitationParameters);
    only_if(facts.has_odometry && !facts.has_map, {&kGateOdometry});
    only_if(facts.has_odometry, {&kRobustLoss});
    only_if(facts.is_judged_by_registration(), {&kTrueOverlap});
    only_if(facts.has_reference || facts.has_odometry, {&kConsistency});
    only_if(!facts.has_map && !values[kAuditFile].empty(), {&kAuditPoses});
    only_if(!facts.has_map,
            {&kTurn, &kExclude, &kExcludeKeyframes, &kRefresh, &kFuture, &kThinning});
    only_if(facts.has_map, {&kMapSpacing});
    return parameters;
}

}  // namespace

ResolvedConfig::ResolvedConfig(UserConfig chosen, const DriveFacts& facts)
    : user_config(std::move(chosen)),
      method(&find_method(user_config.method)),

      choices(find_preset(user_config.preset).choices(*method, facts)) {
    if (facts.has_map) user_config.overrides.unset(kAuditFile);
    if (!user_config.overrides[kAuditFile].empty()) {
        const std::string reason = "the audited system accepted all its loops";
        overrule(choices, {{&kAcceptRule, "fixed", reason},
                           {method->threshold, method->threshold->max, reason}});
    }
    // Projects without ground truth could always set these gates without turning registration on.
    if (!facts.has_reference &&
        (user_config.overrides[kGateOverlap] > 0 || user_config.overrides[kGateFitness] > 0))
        overrule(choices, {{&kRefine, true, "a gate needs it"}});
    if (facts.is_judged_by_registration())
        overrule(choices, {{&kRefine, true,
                            "there are no reference poses, so registration judges the loops"}});
    if (facts.is_unordered) {
        const std::string reason =
            "the scans are not a sequence, so each is matched with all others";
        overrule(choices, {{&kSpacing, 0.0, reason},
                           {&kMapSpacing, 0.0, reason},
                           {&kExclude, 0.0, reason},
                           {&kExcludeKeyframes, 1, reason},
                           {&kFuture, true, reason}});
    }
    overrule(choices, protocol_choices(user_config.overrides[kProtocolName]));

    for (const PresetChoice& choice : choices) values.set(*choice.parameter, choice.value);
    if (user_config.overrides.contains(kAcceptGoal) && !values.contains(kAcceptRule))
        values.set(kAcceptRule, user_config.overrides[kAcceptGoal]);
    if (user_config.overrides.contains(*method->threshold)) values.set(kAcceptRule, "fixed");
    values.overlay(user_config.overrides);
    parameters = shared_parameters_for(facts, values);
    parameters.insert(parameters.end(), method->parameters.begin(), method->parameters.end());

    warn_of_long_range(facts.profile.reach_m);
    if (user_config.preset == "narrow-view" && !facts.can_gather && !facts.has_stereo)
        warnings.emplace_back(
            "Without odometry, narrow-view cannot join scans, and is the same as auto. Name the "
            "poses that the robot itself has with --odometry.");
    if (values[kLevelling] == "pose" && !facts.can_level_by_pose)
        warnings.emplace_back(
            "Scans without odometry are not levelled, since reference poses never reach a method. "
            "Name the poses that the robot itself has with --odometry.");
    if (values[kLevelling] == "extrinsic" && !facts.can_level_by_extrinsic)
        warnings.emplace_back(
            "Scans without an extrinsic are not levelled. Give it with --extrinsic.");
    if (facts.profile.top_intensity == 0 && method->without_intensity != nullptr) {
        if (const std::string loss = method->without_intensity(values); !loss.empty())
            warnings.push_back(
                fmt::format("These scans have no intensity, so {} {}.", method->title, loss));
    }
}

std::string ResolvedConfig::key(Stage stage) const {
    std::string key =
        (stage >= Stage::describe ? method->name + ";" : "") + key_of(parameters, values, stage);
    if (stage < Stage::judge) return key;
    for (const auto& [pair, is_true] : user_config.labels)
        key += fmt::format("{}:{}={:d};", pair.first, pair.second, is_true);
    for (const auto& [pair, loop] : user_config.graph_edits.added)
        key += fmt::format("{}:{}@{};", pair.first, pair.second,
                           fmt::join(std::span(loop.T_match_query.data(), 16), ","));
    return key;
}

void ResolvedConfig::warn_of_long_range(double reach_m) {
    constexpr double kTooFar = 2;
    for (const ParameterSpec* parameter : method->parameters) {
        if (!parameter->name.ends_with(".range_m") || !user_config.overrides.contains(*parameter))
            continue;
        const double range_m = std::get<double>(values.value(*parameter));
        if (reach_m <= 0 || range_m <= kTooFar * reach_m) continue;
        overlong_range = parameter;
        warnings.push_back(fmt::format(
            "{} is set to {} m, but these scans reach only about {:.0f} m, so most of the "
            "descriptor is empty. It may have been tuned on another drive.",
            parameter->name, range_m, reach_m));
    }
}

ParameterList ResolvedConfig::main_parameters() const {
    // A method declares its range and its resolution first.
    int numbers_left = 3;
    ParameterList main;
    for (const ParameterSpec* parameter : method->parameters) {
        if (parameter == method->threshold) continue;
        const bool is_number = parameter->max > parameter->min;
        if (parameter->is_file() || parameter == method->candidates ||
            (is_number && numbers_left-- > 0))
            main.push_back(parameter);
    }
    main.push_back(&kGroundRemoval);
    return main;
}

int ResolvedConfig::candidates() const {
    return method->candidates != nullptr ? values[*method->candidates] : 1;
}

std::vector<std::string> ResolvedConfig::part_names() const {
    return method->part_names != nullptr ? method->part_names(values) : std::vector<std::string>();
}

const PresetChoice* ResolvedConfig::choice_for(const ParameterSpec& parameter) const {
    const auto found = std::ranges::find(choices, &parameter, &PresetChoice::parameter);
    return found == choices.end() ? nullptr : &*found;
}

std::string read_key(const ParameterValues& settings) {
    return key_of(shared_parameters(), settings, Stage::read);
}

}  // namespace loopscope
