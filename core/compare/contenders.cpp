#include "core/compare/contenders.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/presets.h"
#include "core/evaluation/named_protocols.h"
#include "core/project/placement.h"

namespace loopscope {
namespace {

constexpr int kHeadingBins = 4;
constexpr int kOffsetBins = 5;

bool is_shared(const std::string& name) {
    return std::ranges::count(shared_parameters(), name, &ParameterSpec::name) > 0;
}

template <typename Keep>
ParameterValues filtered(const ParameterValues& settings, const Keep& keep) {
    ParameterValues kept = settings;
    for (const auto& [name, value] : settings.entries()) {
        if (!keep(name)) kept.unset(find_parameter(name));
    }
    return kept;
}

template <typename Measure>
std::vector<RecallBin> recall_by(const Result& result, Threshold threshold, int count, double most,
                                 const Measure& measure) {
    std::vector<RecallBin> bins(count);
    for (int i = 0; i < count; ++i) bins[i] = {most * i / count, most * (i + 1) / count};
    for (const Loop& loop : result.loops) {
        if (!loop.is_revisit) continue;
        RecallBin& bin = bins[std::min(static_cast<int>(measure(loop) / most * count), count - 1)];
        ++bin.revisits;
        if (outcome_of(loop, threshold) == Outcome::true_loop) ++bin.found;
    }
    return bins;
}

}  // namespace

std::vector<UserConfig> every_method_under(const UserConfig& base) {
    std::vector<UserConfig> contenders;
    for (const MethodInfo* method : known_methods()) {
        // External results have nothing to run until they are given a file.
        if (method->read_results != nullptr || (method->source && method->name != base.method))
            continue;
        UserConfig contender = base;
        contender.choose_method(method->name);
        contenders.push_back(as_contender(contender));
    }
    return contenders;
}

UserConfig under_protocol_of(const UserConfig& judge, UserConfig contender) {
    contender = as_contender(std::move(contender));
    contender.overrides.overlay(filtered(judge.overrides, is_protocol_parameter));
    contender.copy_edits_from(judge);
    contender.pinned_site = judge.site_settings();
    return contender;
}

UserConfig switched_to(const UserConfig& contender, const UserConfig& current) {
    UserConfig switched = under_protocol_of(current, unnamed(contender));
    switched.pinned_site.reset();
    switched.overrides.overlay(filtered(current.overrides, [&](const std::string& name) {
        return !is_shared(name) && !name.starts_with(contender.method + ".");
    }));
    // A contender with no goal of its own must not take the user's goal away.
    const auto names_goal = [&](const Parameter<std::string>& rule) {
        return contender.overrides.contains(rule) && contender.overrides[rule] != "fixed";
    };
    if (!names_goal(kAcceptRule) && !names_goal(kAcceptGoal)) switched.copy_goal_from(current);
    return switched;
}

UserConfig under_thinning(int spacing_m, const UserConfig& contender) {
    UserConfig judge;
    judge.overrides.set(kProtocolName, fmt::format("ring-{}", spacing_m));
    judge.copy_edits_from(contender);
    judge.pinned_site = contender.site_settings();
    judge.overrides.set(kDistance, contender.overrides[kDistance]);
    return under_protocol_of(judge, contender);
}

UserConfig as_contender(UserConfig user_config) {
    user_config.clear_edits();
    user_config.pinned_site.reset();
    user_config.overrides.unset(kAuditFile);
    user_config.overrides = filtered(user_config.overrides, [&](const std::string& name) {
        return name.starts_with(user_config.method + ".") ||
               (is_shared(name) && !is_protocol_parameter(name));
    });
    return user_config;
}

UserConfig unnamed(UserConfig contender) {
    contender.name.clear();
    return contender;
}

std::string label_of(const UserConfig& contender) {
    if (!contender.name.empty()) return contender.name;
    std::vector<std::string> details;
    if (contender.preset != all_presets().front().name) details.push_back(contender.preset);
    const UserConfig own = as_contender(contender);
    for (const auto& [name, value] : own.overrides.entries()) {
        const std::string_view short_name = std::string_view(name).substr(
            name.starts_with(own.method + ".") ? own.method.size() + 1 : 0);
        const std::string text = to_text(value);
        details.push_back(fmt::format("{}={}", short_name,
                                      find_parameter(name).is_file()
                                          ? std::filesystem::path(text).filename().string()
                                          : text));
    }
    const std::string& title = find_method(contender.method).title;
    return details.empty() ? title : fmt::format("{} ({})", title, join(details));
}

std::vector<RecallBin> recall_by_heading(const Result& result, Threshold threshold) {
    return recall_by(result, threshold, kHeadingBins, 180,
                     [](const Loop& loop) { return std::abs(loop.nearest_yaw_deg); });
}

std::vector<RecallBin> recall_by_offset(const Result& result, Threshold threshold) {
    return recall_by(result, threshold, kOffsetBins, result.config.values[kRadius],
                     [](const Loop& loop) { return loop.nearest.distance_m; });
}

std::vector<int> found_only_by(const Result& finder, const Result& other) {
    const Threshold finder_threshold = threshold_of(finder);
    const Threshold other_threshold = threshold_of(other);
    std::vector<int> queries;
    for (const Loop& loop : finder.loops) {
        const Loop* counterpart = other.loop_of(loop.query);
        if (counterpart != nullptr && outcome_of(loop, finder_threshold) == Outcome::true_loop &&
            outcome_of(*counterpart, other_threshold) != Outcome::true_loop) {
            queries.push_back(loop.query);
        }
    }
    return queries;
}

}  // namespace loopscope
