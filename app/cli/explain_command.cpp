#include <fmt/format.h>

#include <map>

#include "app/cli/commands.h"
#include "app/cli/result_json.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/diagnosis/diagnose.h"
#include "core/diagnosis/remedy.h"
#include "core/diagnosis/verdict.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"

namespace loopscope::cli {
namespace {

Json scan_json(const ScanEvidence& scan) {
    return {{"tilt_deg", scan.tilt_deg ? Json(*scan.tilt_deg) : Json()},
            {"blocked_deg", scan.blocked_deg},
            {"structure_m2", scan.structure_m2}};
}

Json verdict_json(const Loop& loop) {
    if (!loop.consistency) return nullptr;
    return {{"outcome", consistency_name(loop.consistency->outcome)},
            {"reason", consistency_sentence(loop)}};
}

/// Lists the accepted loops that the consistency check does not confirm, or the one that was asked
/// for.
std::string add_unconfirmed(const Result& result, Threshold threshold, const Loop* asked,
                            Json& json) {
    if (!result.is_checked) return {};
    json["consistency"] = consistency_json(result);
    json["verdicts"] = Json::array();
    std::string text =
        asked != nullptr ? ""
                         : "\nConsistency check: " + result.consistency_at(threshold).text() + "\n";
    for (const Loop& loop : result.loops) {
        const bool is_wanted =
            asked != nullptr ? &loop == asked : loop.is_accepted(threshold) && !loop.is_confirmed();
        if (!is_wanted || !loop.consistency) continue;
        Json entry = {{"query", loop.query}, {"match", loop.match}};
        entry.update(verdict_json(loop));
        json["verdicts"].push_back(std::move(entry));
        text +=
            fmt::format("    {} → {}: {}\n", loop.query, loop.match, consistency_sentence(loop));
    }
    return text;
}

Json failure_json(const Failure& failure, const Loop& loop) {
    Json json = {{"query", failure.query},
                 {"cause", names_of(failure.cause).key},
                 {"message", failure.message},
                 {"outcome", outcome_name(failure.outcome)},
                 {"match", loop.has_match() ? Json(loop.match) : Json()},
                 {"true_place", failure.true_place >= 0 ? Json(failure.true_place) : Json()},
                 {"consistency", verdict_json(loop)},
                 {"evidence", nullptr}};
    if (const auto& evidence = failure.evidence) {
        json["evidence"] = {{"other", evidence->other},
                            {"offset_m", evidence->offset_m},
                            {"heading_deg", evidence->heading_deg},
                            {"reference_overlap", evidence->reference_overlap},
                            {"aligned_overlap", evidence->aligned_overlap},
                            {"constraint", evidence->constraint},
                            {"weak_axis_deg", evidence->weak_axis_deg},
                            {"of_query", scan_json(evidence->of_query)},
                            {"of_other", scan_json(evidence->of_other)},
                            {"remarks", evidence->remarks()}};
    }
    return json;
}

/// The options that turn `from` into `to`.
std::vector<std::string> options_for(const UserConfig& to, const UserConfig& from) {
    std::vector<std::string> words;
    if (to.method != from.method) words = {"--method", to.method};
    for (const auto& [name, value] : to.overrides.entries()) {
        const auto earlier = from.overrides.entries().find(name);
        if (earlier == from.overrides.entries().end() || earlier->second != value)
            words.insert(words.end(), {"--set", name + "=" + to_text(value)});
    }
    if (from.overrides.contains(kAcceptRule) && !to.overrides.contains(kAcceptRule))
        words.insert(words.end(), {"--set", kAcceptRule.name + "=fixed"});
    return words;
}

/// Adds the remedies to `json`, and gives them as text.
std::string add_remedies(Study& study, const Result& result, const Failure& failure, Job& job,
                         Json& json) {
    std::string text;
    json["remedies"] = Json::array();
    for (const Remedy& remedy : try_remedies(study, result, failure, job)) {
        const auto options = options_for(remedy.user_config, result.config.user_config);
        json["remedies"].push_back({{"message", remedy.message},
                                    {"options", options},
                                    {"mends", remedy.mends},
                                    {"true_gained", remedy.effect.true_gained},
                                    {"true_lost", remedy.effect.true_lost},
                                    {"false_added", remedy.effect.false_added},
                                    {"false_removed", remedy.effect.false_removed}});
        text += fmt::format("    > {}  [{}]\n", remedy.message, join(options, " "));
    }
    return text;
}

}  // namespace

Report run_explain(const Arguments& arguments, Job& job) {
    const Project project = arguments.options.to_project();
    const auto study = arguments.open_study(project, job);
    const Result result = study->run(study->resolve(project.user_config), job);
    const Threshold threshold = threshold_of(result);
    const Loop* asked = arguments.query ? result.loop_of(*arguments.query) : nullptr;
    if (arguments.query && asked == nullptr) {
        const int nearest = std::ranges::min_element(result.loops, {}, [&](const Loop& loop) {
                                return std::abs(loop.query - *arguments.query);
                            })->query;
        throw UsageError(fmt::format("Scan {} is not a keyframe. The nearest keyframe is {}.",
                                     *arguments.query, nearest));
    }

    Json json = {{"sequence", study->drive().name},
                 {"simulated", study->is_simulated()},
                 {"protocol", result.protocol(study->has_map())},
                 {"threshold", equivalent_threshold(Score::raw, result, threshold)},
                 {"relative_threshold", relative_json(threshold)},
                 {"causes", Json::object()},
                 {"failures", Json::array()}};
    std::string details;
    std::map<Cause, int> counts;
    for (const Failure& failure : diagnose(*study, result, threshold, job, arguments.query)) {
        ++counts[failure.cause];
        Json entry = failure_json(failure, *result.loop_of(failure.query, failure.match));
        details += fmt::format("\n{}: {}\n    {}\n", failure.query, names_of(failure.cause).title,
                               failure.message);
        for (const std::string& remark :
             failure.evidence ? failure.evidence->remarks() : std::vector<std::string>())
            details += "    - " + remark + "\n";
        if (arguments.query) details += add_remedies(*study, result, failure, job, entry);
        json["failures"].push_back(std::move(entry));
    }
    std::string text = fmt::format("{}{} at the threshold {}\n\n", result_heading(*study, result),
                                   result.config.method->title, threshold.text());
    for (const auto& [cause, count] : counts) {
        json["causes"][std::string(names_of(cause).key)] = count;
        text += row(names_of(cause).title, with_commas(count));
    }
    if (!result.has_figures()) text += result.why_no_figures + "\n";
    if (counts.empty() && result.has_figures())
        text += asked != nullptr
                    ? "Nothing failed here. " + verdict_on(*asked, threshold, result.config) + "\n"
                    : "Nothing failed.\n";
    if (asked != nullptr && asked->relative.is_known())
        details += describe_relative(*asked, *result.config.method) + "\n";
    details += add_unconfirmed(result, threshold, asked, json);
    add_config(result.config, json);
    json["warnings"] = result.warnings;
    return {arguments.json ? to_output(json) : text + details, result.warnings};
}

}  // namespace loopscope::cli
