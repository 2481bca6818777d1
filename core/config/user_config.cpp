#include "core/config/user_config.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/presets.h"
#include "core/config/training_parameters.h"
#include "core/config/user_methods.h"
#include "core/evaluation/gates.h"
#include "core/evaluation/named_protocols.h"
#include "core/evaluation/protocol.h"
#include "core/io/reading.h"
#include "core/methods/python/parameters.h"
#include "core/preprocess/imitation.h"
#include "core/preprocess/parameters.h"
#include "core/registration/icp_3d.h"

namespace loopscope {

UserConfig::UserConfig() : method(all_methods().front().name), preset(all_presets().front().name) {}

void UserConfig::choose_method(std::string_view name) {
    method = find_method(name).name;
    if (!find_preset(preset).suits(method)) preset = all_presets().front().name;
}

void UserConfig::choose_preset(std::string_view name) {
    const Preset& found = find_preset(name);
    if (!found.suits(method))
        throw UsageError(
            fmt::format("The preset {} is for the method {}, and not for {}. Change one of them.",
                        found.name, found.method, method));
    preset = found.name;
}

void UserConfig::assign(std::string_view name_equals_value) {
    const std::size_t equals = name_equals_value.find('=');
    if (equals == std::string_view::npos) {
        throw UsageError(fmt::format("{} is not NAME=VALUE. Write, for example, {}=25.",
                                     excerpt(name_equals_value), kRadius.name));
    }
    const ParameterSpec& parameter = find_parameter(name_equals_value.substr(0, equals));
    const std::string_view text = name_equals_value.substr(equals + 1);
    overrides.set(parameter, parameter.is_file() && !text.empty() ? tidy_path(text).string()
                                                                  : parameter.parse(text));
    // A raw threshold would overrule this one, though it was given earlier.
    for (const MethodInfo* one : known_methods()) {
        if (&parameter == one->relative_threshold) overrides.unset(*one->threshold);
    }
}

std::vector<std::string> UserConfig::drop_outdated_values() {
    std::vector<std::string> reasons;
    const MethodInfo& info = find_method(method);
    if (!info.source) return reasons;
    const ParameterValues given = overrides;
    for (const auto& [name, value] : given.entries()) {
        if (!name.starts_with(method + ".")) continue;
        const ParameterSpec& parameter = find_parameter(name);
        overrides.unset(parameter);
        try {
            if (std::ranges::count(info.parameters, &parameter) > 0)
                overrides.set(parameter, value);
        } catch (const UsageError& error) {
            reasons.push_back(fmt::format("{} has changed, and its default is used: {}",
                                          info.source->file.filename().string(), error.what()));
        }
    }
    return reasons;
}

void UserConfig::copy_edits_from(const UserConfig& other) {
    labels = other.labels;
    graph_edits = other.graph_edits;
}

ParameterValues UserConfig::site_settings() const {
    if (pinned_site) return *pinned_site;
    ParameterValues site;
    for (const auto& [name, value] : overrides.entries()) {
        const ParameterSpec& parameter = find_parameter(name);
        const bool is_of_scans =
            parameter.stage == Stage::preprocess && !name.starts_with("thinning.");
        if (is_of_scans || (parameter.stage == Stage::verify && &parameter != &kRefine))
            site.set(parameter, value);
    }
    return site;
}

void UserConfig::clear_edits() {
    labels.clear();
    graph_edits = {};
}

bool UserConfig::has_edits_of(const UserConfig& other) const {
    return labels == other.labels && graph_edits == other.graph_edits;
}

void UserConfig::label(const ScanPair& pair, std::optional<bool> is_true) {
    labels.erase(pair);
    graph_edits.switches.erase({pair});
    if (is_true) labels[pair] = *is_true;
    if (!is_true.value_or(false)) graph_edits.added.erase(pair);
}

void UserConfig::add_loop(const ScanPair& pair, const Pose& T_match_query) {
    label(pair, true);
    graph_edits.added[pair] = {T_match_query};
}

std::map<LoopId, bool> UserConfig::all_labels() const {
    std::map<LoopId, bool> all = graph_edits.labels_within;
    for (const auto& [pair, is_true] : labels) all[{pair}] = is_true;
    return all;
}

std::map<LoopId, AddedLoop> UserConfig::all_added() const {
    std::map<LoopId, AddedLoop> all = graph_edits.added_within;
    for (const auto& [pair, loop] : graph_edits.added) all[{pair}] = loop;
    return all;
}

void UserConfig::fix_threshold(Threshold threshold) {
    if (overrides.contains(kAcceptRule) && overrides[kAcceptRule] != "fixed")
        overrides.set(kAcceptGoal, overrides[kAcceptRule]);
    overrides.unset(kAcceptRule);
    const MethodInfo& info = find_method(method);
    overrides.unset(*info.threshold);
    overrides.unset(*info.relative_threshold);
    overrides.set(info.threshold_on(threshold.score), threshold.value);
    if (threshold.score == Score::relative) {
        overrides.set(kAcceptScore, "relative");
    } else if (overrides[kAcceptScore] == "relative") {
        overrides.unset(kAcceptScore);
    }
}

bool UserConfig::has_threshold() const {
    const MethodInfo& info = find_method(method);
    return overrides.contains(*info.threshold) || overrides.contains(*info.relative_threshold);
}

void UserConfig::release_threshold() {
    const MethodInfo& info = find_method(method);
    if (overrides.contains(*info.relative_threshold) && !overrides.contains(kAcceptScore))
        overrides.set(kAcceptScore, "relative");
    overrides.unset(*info.threshold);
    overrides.unset(*info.relative_threshold);
    if (overrides[kAcceptRule] == "fixed") overrides.unset(kAcceptRule);
    if (!overrides.contains(kAcceptRule) && overrides.contains(kAcceptGoal))
        overrides.set(kAcceptRule, overrides[kAcceptGoal]);
    overrides.unset(kAcceptGoal);
}

void UserConfig::copy_goal_from(UserConfig other) {
    other.release_threshold();
    const bool is_fixed = has_threshold() || overrides[kAcceptRule] == "fixed";
    const ParameterSpec& home_of_rule = is_fixed ? kAcceptGoal : kAcceptRule;
    overrides.unset(kAcceptGoal);
    if (overrides[kAcceptRule] != "fixed") overrides.unset(kAcceptRule);
    if (other.overrides.contains(kAcceptRule))
        overrides.set(home_of_rule, other.overrides.value(kAcceptRule));
    ParameterList parts = {&kAcceptPrecision, &kFalseCost, &kFalsePerKm, &kMapLength};
    if (!is_fixed) parts.push_back(&kAcceptScore);
    for (const ParameterSpec* part : parts) {
        overrides.unset(*part);
        if (other.overrides.contains(*part)) overrides.set(*part, other.overrides.value(*part));
    }
}

const ParameterList& shared_parameters() {
    static const ParameterList kShared = [] {
        ParameterList all = {&kImagePixel, &kImitate};
        all.insert(all.end(), kImitationParameters.begin(), kImitationParameters.end());
        all.insert(all.end(), kPreprocessParameters.begin(), kPreprocessParameters.end());
        all.insert(all.end(), kRefineParameters.begin(), kRefineParameters.end());
        all.insert(all.end(), kGateParameters.begin(), kGateParameters.end());
        all.insert(all.end(), {&kProtocolName,     &kSpacing,      &kTurn,
                               &kKeyframeRule,     &kScanInterval, &kExclude,
                               &kExcludeKeyframes, &kRefresh,      &kFuture,
                               &kThinning,         &kMapSpacing,   &kRadius,
                               &kDistance,         &kRecallRule,   &kTrueOverlap,
                               &kAuditFile,        &kAuditPoses,   &kAcceptRule,
                               &kAcceptScore,      &kAcceptGoal,   &kAcceptPrecision,
                               &kFalseCost,        &kFalsePerKm,   &kMapLength,
                               &kRobustLoss,       &kConsistency,  &kOnlineConsistency,
                               &kGraphSearch,      &kUseFixes,     &kAutoSubmaps,
                               &kAutoRoofRule});
        return all;
    }();
    return kShared;
}

const ParameterSpec& find_parameter(std::string_view name) {
    ParameterList all = shared_parameters();
    all.insert(all.end(), training::kParameters.begin(), training::kParameters.end());
    for (const MethodInfo* method : known_methods())
        all.insert(all.end(), method->parameters.begin(), method->parameters.end());
    std::vector<std::string> names;
    for (const ParameterSpec* parameter : all) {
        if (parameter->name == lower_case(trim(name))) return *parameter;
        names.push_back(parameter->name);
    }
    if (const ParameterSpec* earlier = find_user_parameter(name)) return *earlier;
    if (find_reading_parameter(name) != nullptr)
        throw UsageError(
            fmt::format("{} says how one drive is read. Give it with --set, or under "
                        "[drive.reading] in a project.",
                        trim(name)));
    for (const ParameterList& others : {reading_parameters(), python::kParameters}) {
        for (const ParameterSpec* parameter : others) names.push_back(parameter->name);
    }
    throw UsageError(
        fmt::format("There is no parameter {}.{} `loopscope-cli methods` lists them all.",
                    excerpt(name), suggestion(name, names)));
}

}  // namespace loopscope
