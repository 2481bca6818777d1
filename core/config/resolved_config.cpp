#include "core/config/resolved_config.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/base/files.h"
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

std::string key_of(const ParameterList& parameters, const ParameterValues& values, Stage stage,
                   const std::map<std::string, std::string>& file_stamps = {}) {
    std::string key;
    for (const ParameterSpec* parameter : parameters) {
        if (!parameter->is_keyed_by_default && values.value(*parameter) == parameter->default_value)
            continue;
        if (parameter->stage <= stage && values.holds(parameter->only_if)) {
            const std::string value = to_text(values.value(*parameter));
            key += fmt::format("{}={};", parameter->name, value);
            if (!parameter->is_file() || value.empty()) continue;
            key += file_stamps.contains(value) ? file_stamps.at(value) : stamp_of(value);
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
    only_if(facts.can_accumulate, {&kImitate});
    only_if(facts.has_stereo || (facts.can_accumulate && values[kImitate]), kImitationParameters);
    only_if(facts.has_odometry && !facts.has_map, {&kGateOdometry});
    only_if(facts.has_odometry, {&kRobustLoss});
    only_if(facts.has_odometry && facts.has_fixes, {&kUseFixes});
    only_if(facts.is_judged_by_registration(), {&kTrueOverlap});
    only_if(facts.has_reference || facts.has_odometry, {&kConsistency, &kGraphSearch});
    only_if(!facts.has_map && !values[kAuditFile].empty(), {&kAuditPoses});
    only_if(!facts.has_map, {&kTurn, &kKeyframeRule, &kScanInterval, &kExclude, &kExcludeKeyframes,
                             &kRefresh, &kFuture, &kThinning});
    only_if(facts.has_map, {&kMapSpacing});
    return parameters;
}

double radius_under(const PresetChoices& protocol, const ParameterValues& overrides) {
    ParameterValues values;
    for (const PresetChoice& choice : protocol) values.set(*choice.parameter, choice.value);
    values.overlay(overrides);
    return values[kRadius];
}

/// The preset's threshold, if the user has chosen another scale of distances.
PresetChoices threshold_for_chosen_scale(const UserConfig& user_config, const MethodInfo& method,
                                         const ScanProfile& profile) {
    if (!method.other_auto_threshold || !find_preset(user_config.preset).measures_scans) return {};
    const auto& [scale, thresholds] = *method.other_auto_threshold;
    if (!user_config.overrides.contains(*scale.parameter) || !user_config.overrides.holds(scale))
        return {};
    return {{method.threshold, threshold_for(thresholds, profile), "suits scans of this density"}};
}

PresetChoices choices_for_cloud(const MethodInfo& method) {
    PresetChoices choices = {{&kMapSpacing, 0.0, "the virtual scans are spaced already"}};
    for (const ParameterSpec* parameter : method.parameters) {
        if (parameter == method.candidates)
            choices.push_back({parameter,
                               std::min(5 * std::get<int>(parameter->default_value),
                                        static_cast<int>(parameter->max)),
                               "many virtual scans round a place look alike"});
        if (parameter->name.ends_with(".exhaustive_up_to"))
            choices.push_back({parameter, static_cast<int>(parameter->max),
                               "the key of a virtual scan is too unlike that of a real one"});
    }
    return choices;
}

DriveFacts facts_for_preset(const UserConfig& user_config, DriveFacts facts) {
    facts.can_accumulate &= user_config.preset != "auto" || user_config.overrides[kAutoSubmaps];
    facts.profile.may_accumulate = facts.can_accumulate && !facts.has_images;
    facts.profile.by_roof_rule = user_config.overrides[kAutoRoofRule];
    return facts;
}

double max_offset_for(const MethodInfo& method, double radius_m) {
    return std::clamp(radius_m, method.max_offset->min, method.max_offset->max);
}

}  // namespace

ResolvedConfig::ResolvedConfig(UserConfig chosen, const DriveFacts& facts)
    : user_config(std::move(chosen)),
      method(&find_method(user_config.method)),
      choices(
          find_preset(user_config.preset).choices(*method, facts_for_preset(user_config, facts))) {
    overrule(choices, threshold_for_chosen_scale(user_config, *method, facts.profile));
    if (facts.has_map) user_config.overrides.unset(kAuditFile);
    const std::vector<std::string> outdated = user_config.drop_outdated_values();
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
    const PresetChoices protocol =
        choose_protocol(user_config, facts.protocol_scale, facts.profile);
    overrule(choices, protocol);
    if (facts.has_cloud) overrule(choices, choices_for_cloud(*method));
    fit_to_radius(radius_under(protocol, user_config.overrides));

    for (const PresetChoice& choice : choices) values.set(*choice.parameter, choice.value);
    if (user_config.overrides.contains(kAcceptGoal) && !values.contains(kAcceptRule))
        values.set(kAcceptRule, user_config.overrides[kAcceptGoal]);
    choose_score();
    if (user_config.overrides.contains(method->threshold_on(score)))
        values.set(kAcceptRule, "fixed");
    values.overlay(user_config.overrides);
    if (score == Score::relative) values.set(kAcceptScore, "relative");
    if (values[kAcceptRule] == "fixed") {
        overrule(choices,
                 {{&kGraphSearch, false, "a fixed threshold decides which loops are taken"}});
        if (!values.contains(kGraphSearch)) values.set(kGraphSearch, false);
    }
    if (values[kImitate] && facts.can_accumulate && !facts.has_map) limit_submaps();
    parameters = shared_parameters_for(facts, values);
    if (user_config.preset != "auto" || !(method->gains_by_submaps || facts.profile.is_flat) ||
        !facts.can_accumulate)
        std::erase(parameters, &kAutoSubmaps);
    // Only a stored file has a use for it.
    if (!user_config.overrides.contains(kAutoRoofRule) ||
        !find_preset(user_config.preset).measures_scans)
        std::erase(parameters, &kAutoRoofRule);
    parameters.insert(parameters.end(), method->parameters.begin(), method->parameters.end());
    stamp_files();
    warn_of_long_range(facts.profile.reach_m);

    if (!protocol.empty() && values[kProtocolName] == "default" && !facts.profile.is_flat)
        warnings.push_back(fmt::format(
            "The drive is too small for the default protocol, so its lengths are scaled by {}: {}. "
            "To overrule that, choose a protocol or set its lengths.",
            facts.protocol_scale, describe_protocol(values, facts.has_map)));
    warn_of_what_scans_lack(facts);
    warnings.insert(warnings.end(), outdated.begin(), outdated.end());
}

void ResolvedConfig::stamp_files() {
    for (const ParameterSpec* parameter : parameters) {
        if (!parameter->is_file()) continue;
        const std::string file = to_text(values.value(*parameter));
        if (!file.empty()) file_stamps_[file] = stamp_of(file);
    }
}

void ResolvedConfig::warn_of_what_scans_lack(const DriveFacts& facts) {
    if (user_config.preset == "narrow-view" && !facts.can_accumulate && !facts.has_stereo)
        warnings.emplace_back(
            "Without odometry, narrow-view cannot accumulate submaps, and is the same as auto. "
            "Name the "
            "poses that the robot itself has with --odometry.");
    if (method->works_on_submaps && !facts.can_accumulate && !facts.has_stereo &&
        !facts.has_images && !facts.is_unordered)
        warnings.push_back(
            fmt::format("{} is made for submaps, and without odometry it gets single scans. Give "
                        "--odometry, or --set {}=always.",
                        method->title, kScanOdometry.name));
    if (values[kLevelling] == "pose" && !facts.can_level_by_pose)
        warnings.emplace_back(
            "Scans without odometry are not levelled, since reference poses never reach a method. "
            "Name the poses that the robot itself has with --odometry.");
    if (values[kLevelling] == "extrinsic" && !facts.can_level_by_extrinsic)
        warnings.emplace_back(
            "Scans without an extrinsic are not levelled. Give it with --extrinsic.");
    if (facts.profile.is_flat && !method->without_height.empty())
        warnings.push_back(fmt::format("A 2-D LiDAR's scans have no height, so {} {}.",
                                       method->title, method->without_height));
    if (facts.profile.top_intensity == 0 && method->without_intensity != nullptr) {
        if (const std::string loss = method->without_intensity(values); !loss.empty())
            warnings.push_back(
                fmt::format("These scans have no intensity, so {} {}.", method->title, loss));
    }
}

std::string ResolvedConfig::key(Stage stage) const {
    const std::string version = method->source ? " " + method->source->stamp : "";
    std::string key = (stage >= Stage::describe ? method->name + version + ";" : "") +
                      key_of(parameters, values, stage, file_stamps_);
    if (stage < Stage::judge) return key;
    const auto name_of = [](const LoopId& loop) {
        return fmt::format("{}/{}:{}", static_cast<int>(loop.span), loop.pair.first,
                           loop.pair.second);
    };
    for (const auto& [id, is_true] : user_config.all_labels())
        key += fmt::format("{}={:d};", name_of(id), is_true);
    for (const auto& [id, loop] : user_config.all_added())
        key += fmt::format("{}@{};", name_of(id),
                           fmt::join(std::span(loop.T_match_query.data(), 16), ","));
    // Switching a loop off within one of two drives takes it out of the estimated reference too.
    for (const auto& [loop, is_on] : user_config.graph_edits.switches) {
        if (loop.span != LoopSpan::to_database && !is_on) key += name_of(loop) + ";";
    }
    if (user_config.pinned_site) {
        for (const auto& [name, value] : user_config.pinned_site->entries())
            key += fmt::format("site {}={};", name, to_text(value));
    }
    return key;
}

void ResolvedConfig::choose_score() {
    const ParameterValues& overrides = user_config.overrides;
    const bool wants_relative =
        overrides[kAcceptScore] == "relative" ||
        (overrides[kAcceptScore] == "auto" && overrides.contains(*method->relative_threshold));
    if (!wants_relative || !overrides[kAuditFile].empty()) return;
    if (!overrides.contains(*method->threshold)) {
        score = Score::relative;
        return;
    }
    warnings.push_back(
        fmt::format("{} is set, and selects the raw distance. Remove it to use the relative score.",
                    method->threshold->name));
}

void ResolvedConfig::fit_to_radius(double radius_m) {
    if (method->max_offset != nullptr && radius_m != ParameterValues()[kRadius])
        overrule(choices, {{method->max_offset, max_offset_for(*method, radius_m),
                            "a match further away than the protocol's radius is false"}});
    // All-round submaps trail behind the sensor. On a revisit in reverse, the keyframe that
    // looks most alike therefore lies as far away as the submap reaches back.
    if (choice_for(kImitateHistory) == nullptr || choice_for(kImitateTurn) != nullptr) return;
    double most_m = radius_m;
    if (method->works_on_submaps) {
        if (!find_preset(user_config.preset).measures_scans) return;
        // These methods choose the near keyframe by its pose, so it need only be a candidate. That
        // is less likely the smaller the radius is: submaps may span 3.6 radii of 10 m, but only
        // one of 2.5 m.
        const double share = radius_m / ParameterValues()[kRadius];
        most_m *= std::max(1.0, std::round(36 * share) / 10);
        if (const PresetChoice* listed = choice_for(*method->candidates);
            listed != nullptr && share < 1)
            overrule(choices,
                     {{method->candidates,
                       static_cast<int>(std::get<int>(listed->value) / std::max(share, 0.3)),
                       "few keyframes lie within the protocol's radius"}});
    }
    if (std::get<double>(choice_for(kImitateHistory)->value) > most_m)
        overrule(choices, {{&kImitateHistory, most_m,
                            "more would put reverse revisits outside the protocol's radius"}});
}

void ResolvedConfig::warn_of_long_range(double reach_m) {
    constexpr double kTooFar = 2;
    for (const ParameterSpec* parameter : method->parameters) {
        if (!parameter->name.ends_with(".range_m") || !user_config.overrides.contains(*parameter))
            continue;
        const double range_m = std::get<double>(values.value(*parameter));
        if (reach_m <= 0 || range_m <= kTooFar * reach_m) continue;
        overlong_range = parameter;
        warnings.insert(
            warnings.begin(),
            fmt::format(
                "{} is set to {} m, but these scans reach only about {:.0f} m, so most of the "
                "descriptor is empty. It may have been tuned on another drive.",
                parameter->name, range_m, reach_m));
    }
}

/// A submap that held points of a keyframe it may match would match it for that reason.
void ResolvedConfig::limit_submaps() {
    constexpr double kMargin = 0.9;  // The odometry's travel differs a little from the keyframes'.
    const double by_keyframes_m =
        values[kTurn] > 0 ? 0 : values[kExcludeKeyframes] * values[kSpacing];
    const double most_m =
        std::floor(10 * kMargin * std::max(values[kExclude], by_keyframes_m)) / 10;
    // Over less travel, submaps are still not all-round, and have lost the direction of view
    // that tells near places apart.
    if (!user_config.overrides.contains(kImitate) && (!method->works_on_submaps || most_m == 0) &&
        most_m < std::min(values[kImitateHistory], values[kImitateRange] / 2)) {
        if (user_config.preset != "auto")
            warnings.push_back(fmt::format(
                "No submaps are accumulated, since the protocol allows them only {} m of travel, "
                "and they reach {} m. To accumulate them all the same, set {}=true.",
                most_m, values[kImitateRange], kImitate.name));
        values.set(kImitate, false);
        std::erase_if(choices, [](const PresetChoice& choice) {
            return choice.parameter->stage == Stage::read;
        });
        return;
    }
    if (values[kImitateHistory] <= most_m) return;
    if (user_config.overrides.contains(kImitateHistory) || most_m == 0)
        warnings.push_back(
            fmt::format("Submaps are accumulated over only {} m, so that they share no point with "
                        "a keyframe that "
                        "they may match. To accumulate more, raise {}.",
                        most_m, kExclude.name));
    values.set(kImitateHistory, most_m);
    overrule(choices,
             {{&kImitateHistory, most_m, "no point may come from a keyframe that can match"}});
}

ParameterList ResolvedConfig::main_parameters() const {
    // A method declares its range and its resolution first.
    int numbers_left = 3;
    ParameterList main;
    for (const ParameterSpec* parameter : method->parameters) {
        if (parameter->stage == Stage::accept || !parameter->bears_on_scores) continue;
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

PresetChoices choose_protocol(const UserConfig& user_config, double protocol_scale,
                              const ScanProfile& profile) {
    if (user_config.overrides.contains(kProtocolName) ||
        !find_preset(user_config.preset).measures_scans)
        return protocol_choices(user_config.overrides[kProtocolName]);
    PresetChoices scaled = profile.is_flat ? flat_protocol_choices(protocol_scale, profile.reach_m)
                                           : scaled_protocol_choices(protocol_scale);
    const auto is_given = [&](const Parameter<double>& length) {
        return user_config.overrides.contains(length);
    };
    return is_given(kSpacing) && is_given(kExclude) && is_given(kRadius) ? PresetChoices() : scaled;
}

std::optional<double> unstated_max_offset(const UserConfig& user_config, const MethodInfo& method) {
    const ParameterValues& overrides = user_config.overrides;
    if (method.max_offset == nullptr || !overrides.contains(*method.threshold) ||
        overrides.contains(*method.max_offset))
        return std::nullopt;
    const double offset_m =
        max_offset_for(method, radius_under(protocol_choices(overrides[kProtocolName]), overrides));
    return offset_m != overrides[*method.max_offset] ? std::optional(offset_m) : std::nullopt;
}

std::string read_key(const ParameterValues& settings) {
    return key_of(shared_parameters(), settings, Stage::read);
}

}  // namespace loopscope
