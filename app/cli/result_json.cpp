#include "app/cli/result_json.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/config/goal.h"
#include "core/evaluation/forecast.h"
#include "core/project/placement.h"

namespace loopscope::cli {
namespace {

Json spread_json(const std::optional<Spread>& spread) {
    if (!spread) return nullptr;
    return {{"mean", spread->mean}, {"std", spread->deviation}, {"median", spread->median}};
}

/// The fields stay, so that scripts find them, but none has a value.
void withhold_figures(Json& json) {
    for (const char* name : {"revisits",
                             "max_f1",
                             "max_f1_strict",
                             "auc",
                             "recall_at_full_precision",
                             "recall_at_1",
                             "recall_at_1_percent",
                             "recall_at_n",
                             "pose_success_rate",
                             "yaw_success_rate",
                             "translation_success_rate",
                             "mse_success_rate",
                             "translation_error_m",
                             "rotation_error_deg",
                             "localised_rate",
                             "precision",
                             "recall",
                             "f1",
                             "true_loops",
                             "false_loops",
                             "false_loops_beyond_radius",
                             "margin",
                             "at_cliff"})
        json[name] = nullptr;
    for (Json& value : json["confidence"]) value = nullptr;
    json["confidence"]["too_few_loops"] = true;
    json["pr_curve"] = Json::object();
}

}  // namespace

Json relative_json(Threshold threshold) {
    return threshold.score == Score::relative ? Json(threshold.value) : Json();
}

Json threshold_json(const Result& result, Threshold threshold) {
    const auto wrong =
        result.has_figures() ? WrongMatches::fit(result.loops, threshold.score) : std::nullopt;
    Json json = {{"threshold", equivalent_threshold(Score::raw, result, threshold)},
                 {"relative_threshold", relative_json(threshold)},
                 {"accept_score", score_name(threshold.score)},
                 {"forecast", nullptr}};
    if (!wrong) return json;
    const Forecast forecast = wrong->forecast(threshold.value, result.config.values[kMapLength]);
    json["forecast"] = {{"false_per_km", forecast.expected},
                        {"false_per_km_low", forecast.low},
                        {"false_per_km_high", forecast.high},
                        {"map_km", forecast.map_km}};
    return json;
}

Json point_json(const OperatingPoint& point) {
    return {{"precision", point.precision()},
            {"recall", point.recall()},
            {"f1", point.f1()},
            {"true_loops", point.true_loops},
            {"false_loops", point.false_loops}};
}

Json confidence_json(const Confidence& confidence) {
    Json json = {{"too_few_loops", confidence.has_too_few()},
                 {"stretches", confidence.stretches},
                 {"false_stretches", confidence.false_stretches},
                 {"most_false_share", confidence.most_false_share}};
    for (const auto& [name, interval] :
         {std::pair<std::string, Interval>("precision", confidence.precision),
          {"recall", confidence.recall},
          {"f1", confidence.f1}}) {
        json[name + "_low"] = confidence.has_too_few() ? Json() : Json(interval.low);
        json[name + "_high"] = confidence.has_too_few() ? Json() : Json(interval.high);
    }
    return json;
}

Json consistency_json(const Result& result) {
    if (!result.is_checked) return nullptr;
    const ConsistencyCounts counts = result.consistency_at(threshold_of(result));
    return {{"confirmed", counts.confirmed},
            {"ambiguous", counts.ambiguous},
            {"rejected", counts.rejected},
            {"true_removed", result.has_figures() ? Json(counts.true_removed) : Json()},
            {"false_removed", result.has_figures() ? Json(counts.false_removed) : Json()},
            {"drift_rate", result.drift ? Json(result.drift->rate) : Json()}};
}

Json odometry_json(const Result& result) {
    if (!result.odometry || result.odometry->poses.empty()) return nullptr;
    const ScanOdometry& own = result.odometry->sessions.back();
    const bool is_given = !own.report.given.empty();
    return {{"source", !is_given        ? "scans"
                       : own.is_matched ? "given and scans"
                                        : "given"},
            {"summary", is_given ? Json(own.report.summary) : Json()},
            {"uncertain_steps", own.uncertain_steps.size()}};
}

Json result_json(const Study& study, const Result& result) {
    const Metrics& metrics = result.metrics;
    const Threshold threshold = threshold_of(result);
    Json json = {
        {"sequence", study.drive().name},
        {"map", study.has_map() ? Json(study.database_drive().name) : Json()},
        {"simulated", study.is_simulated()},
        {"protocol", result.protocol(study.has_map())},
        {"has_reference", result.has_reference},
        {"scans", study.drive().scans.size()},
        {"keyframes", metrics.keyframes},
        {"revisits", metrics.revisits},
        {"max_f1", metrics.best_f1.f1()},
        {"max_f1_strict", metrics.strict_max_f1},
        {"auc", metrics.auc},
        {"recall_at_full_precision", metrics.full_precision.recall()},
        {"recall_at_1", metrics.recall_at_n.front()},
        {"recall_at_1_percent", metrics.recall_at_1_percent},
        {"recall_at_n", metrics.recall_at_n},
        {"pose_success_rate",
         metrics.pose_success_rate ? Json(*metrics.pose_success_rate) : Json()},
        {"yaw_success_rate", metrics.yaw_success_rate ? Json(*metrics.yaw_success_rate) : Json()},
        {"translation_success_rate",
         metrics.translation_success_rate ? Json(*metrics.translation_success_rate) : Json()},
        {"mse_success_rate", metrics.mse_success_rate ? Json(*metrics.mse_success_rate) : Json()},
        {"translation_error_m", spread_json(metrics.translation_error_m)},
        {"rotation_error_deg", spread_json(metrics.rotation_error_deg)},
        {"localised_rate", metrics.localised_rate},
        {"model", result.model ? Json(result.model->summary()) : Json()},

        {"ms_per_keyframe",
         {{"describe", result.cost.describe_ms},
          {"retrieve", result.cost.retrieve_ms},
          {"pose", result.cost.pose_ms}}},
        {"bytes_per_keyframe", std::lround(result.cost.descriptor_bytes)},
        {"dropped_points", result.dropped_points},
    };
    json.update(threshold_json(result, threshold));
    json.update(point_json(result.at(threshold)));
    json["false_loops_beyond_radius"] = result.false_loops_beyond_radius(threshold);
    json["loops_with_rivals"] = result.loops_with_second_place(threshold);
    json["confidence"] = confidence_json(confidence_of(tally_stretches(result, threshold)));
    const Margin margin = margin_at(result.loops, threshold);
    json["margin"] = margin.to_false_loop ? Json(*margin.to_false_loop) : Json();
    json["at_cliff"] = margin.is_cliff;
    add_config(result.config, json);
    json["pr_curve"] = Json::object();
    for (const OperatingPoint& step : metrics.curve) {
        json["pr_curve"]["threshold"].push_back(step.threshold);
        json["pr_curve"]["precision"].push_back(step.precision());
        json["pr_curve"]["recall"].push_back(step.recall());
    }
    json["reference"] = result.has_reference    ? "given"
                        : result.is_estimated() ? "estimated"
                                                : "none";
    json["consistency"] = consistency_json(result);
    json["odometry"] = odometry_json(result);
    if (!result.has_figures()) withhold_figures(json);
    json["warnings"] = result.warnings;
    return json;
}

std::string result_heading(const Study& study, const Result& result) {
    std::string problems;
    for (const std::string& problem : study.data_warnings().problems)
        problems += "Do not trust these figures. " + problem + "\n";
    return fmt::format(
        "{}{}{}: {}, {}, {}\nProtocol: {}\n{}", study.drive().name,
        study.has_map() ? " against " + study.database_drive().name : "",
        study.is_simulated() ? " (simulated)" : "", counted(study.drive().scans.size(), "scan"),
        counted(result.metrics.keyframes, "keyframe"), result.revisits_text(),
        result.protocol(study.has_map()),
        problems +
            (result.reference_doubt.empty() ? "" : "Warning: " + result.reference_doubt + "\n"));
}

}  // namespace loopscope::cli
