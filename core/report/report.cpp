#include "core/report/report.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/units.h"
#include "core/check/checked_study.h"
#include "core/check/reading_summary.h"
#include "core/config/goal.h"
#include "core/diagnosis/diagnose.h"
#include "core/export/drawn_paths.h"
#include "core/project/deployment.h"
#include "core/project/locating.h"
#include "core/report/chart.h"
#include "core/report/html.h"
#include "core/report/map_section.h"
#include "core/tuning/threshold_curves.h"

namespace loopscope {
namespace {

using Rows = std::vector<std::vector<std::string>>;
using Position = Chart::Position;

constexpr std::size_t kWorstOfAKind = 4;
constexpr std::size_t kImagesAScan = 2;

constexpr std::string_view kStyle = R"(
body { font: 15px/1.5 Inter, system-ui, sans-serif; color: #1d2430; background: #fff; max-width: 1100px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h1 { font-size: 26px; margin-bottom: 0 } h2 { font-size: 19px; margin-top: 1.8em; border-bottom: 1px solid #d8dce3 } h3 { font-size: 15px; margin: 1.6em 0 0 }
table { border-collapse: collapse; margin: .6em 0 } th, td { text-align: left; vertical-align: top; padding: 2px 22px 2px 0; overflow-wrap: normal }
th, small, .muted { color: #5d6675; font-weight: 400 } .warning { border-left: 4px solid #e69f00; padding-left: .7em }
.row { display: flex; flex-wrap: wrap; gap: 14px } figure { margin: 0; flex: 0 1 255px; font-size: 13px; break-inside: avoid }
img { width: 100%; aspect-ratio: 1; image-rendering: pixelated } figcaption span { margin-left: .8em; white-space: nowrap }
svg text { font-size: 12px; fill: #5d6675 } polyline, path { fill: none; stroke-width: 1.6 } polygon { opacity: .18 } .grid { stroke: #e8ebf0; stroke-width: 1 }
.route { stroke: #aab1bd } .map { stroke: #d5d9e0; stroke-width: 4 } .true { stroke: #009e73 } .true.mark { fill: #009e73; stroke: none }
.false { stroke: #d55e00 } polyline.false { stroke-dasharray: 5 3; stroke-width: 1 } .missed { stroke: #cc79a7 } polyline.missed { stroke-dasharray: 1 3 }
.precision { stroke: #0072b2 } polygon.precision { fill: #0072b2; stroke: none } .recall { stroke: #e69f00; stroke-dasharray: 6 3 } polygon.recall { fill: #e69f00; stroke: none }
.chosen { stroke: #1d2430 } .chosen.mark { fill: #1d2430 }
)";

std::string paragraph(std::string_view text, std::string_view style = "") {
    return text.empty() ? "" : fmt::format("<p class=\"{}\">{}</p>\n", style, html_text(text));
}

std::string summary_section(const Result& result, Threshold threshold) {
    const Confidence confidence = confidence_of(tally_stretches(result, threshold));
    const OperatingPoint& point = confidence.point;
    const Margin margin = margin_at(result.loops, threshold);
    const Metrics& metrics = result.metrics;
    const auto share = [](double value) { return fmt::format("{:.3f}", value); };
    const bool is_fitted = result.config.values[kAcceptRule] != "fixed";
    return html_table(
               {{"Threshold", "True positives", "False positives", "Precision (95 %)",
                 "Recall (95 %)", "F1 (95 %)"},
                {threshold.text(), with_commas(point.true_loops), with_commas(point.false_loops),
                 confidence.text_of(point.precision(), confidence.precision),
                 confidence.text_of(point.recall(), confidence.recall),
                 confidence.text_of(point.f1(), confidence.f1)}}) +
           paragraph(confidence.risk() + " " + margin.text() +
                     (is_fitted ? " The threshold was placed for the best " +
                                      Goal(result.config.values).text() +
                                      " on this same drive, so expect less on others."
                                : "")) +
           paragraph(describe_risk(result, threshold)) + paragraph(margin.warning(), "warning") +
           html_table({{"Max F1", "AUC", "Recall at full precision", "Recall@1", "Yaw within 5°",
                        "Translation within 2 m", "Time for a keyframe"},
                       {share(metrics.best_f1.f1()), share(metrics.auc),
                        share(metrics.full_precision.recall()), share(metrics.recall_at_n[0]),
                        metrics.yaw_success_rate ? share(*metrics.yaw_success_rate) : "none",
                        metrics.translation_success_rate ? share(*metrics.translation_success_rate)
                                                         : "none",
                        fmt::format("{:.2f} ms", result.cost.describe_ms + result.cost.retrieve_ms +
                                                     result.cost.pose_ms)}});
}

std::string curves_section(const Result& result, Threshold threshold, const Job& job) {
    Chart curve("Precision over recall", {{"recall"}, 0, 1.01}, {{"precision"}, 0, 1.03}, 450, 330);
    std::vector<Position> corners;
    for (const OperatingPoint& point : result.metrics_on(threshold.score).corners())
        corners.emplace_back(point.recall(), point.precision());
    curve.line(corners, "precision");
    curve.mark({result.at(threshold).recall(), result.at(threshold).precision()}, "chosen");

    const Interval span = score_span(result, threshold.score);
    Chart bands("Over the threshold, with 95 % bands", {{"threshold"}, span.low, span.high},
                {{"share"}, 0, 1.03}, 600, 330);
    const std::vector<Confidence> steps = confidence_over_thresholds(result, threshold.score, job);
    for (const auto& [name, measure, interval] :
         {std::tuple("precision", &OperatingPoint::precision, &Confidence::precision),
          {"recall", &OperatingPoint::recall, &Confidence::recall}}) {
        std::vector<Position> line;
        std::vector<Position> outline;
        for (const Confidence& step : steps) {
            line.emplace_back(step.point.threshold, (step.point.*measure)());
            outline.emplace_back(step.point.threshold, (step.*interval).low);
            outline.emplace(outline.begin(), step.point.threshold, (step.*interval).high);
        }
        if (!steps.back().has_too_few()) bands.area(outline, name);
        bands.line(line, name);
        bands.name(name, name);
    }
    bands.line({{threshold.value, 0}, {threshold.value, 2}}, "chosen");
    return "<div class=\"row\">\n" + curve.svg() + bands.svg() + "</div>\n";
}

std::string trajectory_section(const Study& study, const Result& result, Threshold threshold) {
    if (!study.drive().has_trajectory()) return paragraph("The drive has no trajectory.");
    const DrawnPaths paths(study, &result);
    const Position origin = paths.query_poses[0].translation().head<2>();
    Eigen::AlignedBox2d box;
    const auto places_of = [&](const std::vector<Pose>& poses) {
        std::vector<Position> places;
        for (const Pose& pose : poses)
            box.extend(places.emplace_back(pose.translation().head<2>() - origin));
        return places;
    };
    const std::vector<Position> queries = places_of(paths.query_poses);
    const std::vector<Position> database = places_of(paths.database_poses);
    const int height_px = static_cast<int>(
        std::clamp(1000 * box.sizes().y() / std::max(box.sizes().x(), 1.0) + 80, 240.0, 640.0));
    Chart map(paths.is_side_by_side ? "Side by side, since no common frame is known"
                                    : "From the first scan",
              {{"x", "m"}, box.min().x(), box.max().x()},
              {{"y", "m"}, box.min().y(), box.max().y()}, 1080, height_px);
    map.make_to_scale();
    for (const auto& [first, end] : paths.map_lines)
        map.line({database.begin() + first, database.begin() + end}, "map");
    map.line(queries, "route");
    for (const Outcome outcome : {Outcome::true_loop, Outcome::missed, Outcome::false_loop}) {
        std::size_t count = 0;
        for (const Loop& loop : result.loops) {
            if (outcome_of(loop, threshold) != outcome) continue;
            map.line({queries[loop.query],
                      database[outcome == Outcome::missed ? loop.nearest.scan : loop.match]},
                     outcome_name(outcome));
            map.mark(queries[loop.query], outcome_name(outcome));
            ++count;
        }
        map.name(outcome_name(outcome),
                 fmt::format("{} {}", with_commas(count), outcome_name(outcome)));
    }
    return "<div class=\"row\">\n" + map.svg() + "</div>\n";
}

std::string pictures_of(Study& study, const ResolvedConfig& config, int query, int other,
                        std::string_view other_name) {
    try {
        const PairInspection pair = study.inspect(config, query, other);
        std::string html = "<div class=\"row\">\n";
        for (std::size_t i = 0; i < std::min(pair.query.trace.images.size(), kImagesAScan); ++i) {
            const TraceImage& own = pair.query.trace.images[i];
            const TraceImage& others = pair.match.trace.images[i];
            const auto range = colour_range({&own, &others});
            html += html_figure(own, range, fmt::format("{} of query {}", own.name, query)) +
                    html_figure(others, range,
                                fmt::format("{} of {} {}", others.name, other_name, other));
        }
        return html + "</div>\n";
    } catch (const InputError& error) {
        return paragraph(error.what(), "muted");
    }
}

/// The false loops that the method was surest of, then the misses that it was furthest from; one
/// from a stretch.
std::vector<Failure> worst_of(std::vector<Failure> failures, const Result& result) {
    const auto gravity = [&](const Failure& failure) {
        const double distance = result.loop_of(failure.query, failure.match)->distance;
        return failure.outcome == Outcome::false_loop
                   ? std::pair(0, distance)
                   : std::pair(failure.outcome == Outcome::missed ? 1 : 2, -distance);
    };
    std::ranges::stable_sort(failures, {}, gravity);
    std::vector<Failure> worst;
    for (const Failure& failure : failures) {
        const auto is_near = [&](const Failure& other) {
            return other.outcome == failure.outcome &&
                   std::abs(result.loop_of(other.query) - result.loop_of(failure.query)) <
                       static_cast<std::ptrdiff_t>(kStretchKeyframes);
        };
        const std::size_t of_its_kind =
            std::ranges::count(worst, failure.outcome, &Failure::outcome);
        if (failure.outcome != Outcome::no_loop && of_its_kind < kWorstOfAKind &&
            std::ranges::none_of(worst, is_near))
            worst.push_back(failure);
    }
    return worst;
}

std::string failures_section(Study& study, const Result& result, Threshold threshold, Job& job) {
    const std::vector<Failure> failures = diagnose(study, result, threshold, job);
    if (failures.empty()) return paragraph("There is none at this threshold.");
    std::map<Cause, std::size_t> counts;
    for (const Failure& failure : failures) ++counts[failure.cause];
    Rows rows = {{"Cause", "Queries"}};
    for (const auto& [cause, count] : counts)
        rows.push_back({std::string(names_of(cause).title), with_commas(count)});
    std::string html = html_table(rows);
    for (const Failure& failure : worst_of(failures, result)) {
        job.throw_if_cancelled();
        const bool is_miss = failure.outcome == Outcome::missed;
        html += fmt::format(
            "<h3>Scan {}: {}</h3>\n", failure.query,
            html_text(fmt::format("{}. {}",
                                  is_miss                                  ? "missed"
                                  : failure.outcome == Outcome::false_loop ? "false positive"
                                                                           : "wrong pose",
                                  names_of(failure.cause).title)));
        html += paragraph(failure.message);
        const bool shows_truth = is_miss && failure.true_place >= 0;
        if (shows_truth || failure.match >= 0)
            html += pictures_of(study, result.config, failure.query,
                                shows_truth ? failure.true_place : failure.match,
                                shows_truth ? "true place" : "match");
    }
    return html;
}

std::string data_section(const Drive& drive, const ResolvedConfig& config, bool has_map, Job& job) {
    Rows rows = {{},
                 {"drive", drive.name + (drive.simulated ? " (simulated)" : "")},
                 {"scans", with_commas(drive.scans.size())}};
    if (!drive.ground_truth.empty())
        rows.push_back(
            {"length", fmt::format("{:.0f} m", path_length_m(drive.ground_truth.poses))});
    for (const auto& [name, text] : describe_reading(drive)) rows.push_back({name, text});
    for (const auto& [name, value] : drive.reading.entries())
        rows.push_back({name, to_text(value)});
    std::string html = html_table(rows);
    if (!drive.recording) return html;
    for (const Finding& finding : find_issues(
             drive, survey_and_try(drive, config.user_config, job, has_map), config.user_config)) {
        if (finding.level != Finding::Level::fine) html += paragraph(finding.sentence(), "warning");
    }
    return html;
}

std::string parameters_section(const Result& result, Threshold threshold) {
    const ResolvedConfig& config = result.config;
    Rows rows = {{"Name", "Value", "Source"}};
    for (const ParameterSpec* parameter : config.parameters) {
        const bool is_threshold = parameter == &config.method->threshold_on(threshold.score);
        if (!is_threshold && config.method->score_limited_by(*parameter)) continue;
        const std::string value =
            is_threshold ? to_text(threshold.value) : to_text(config.values.value(*parameter));
        if (!config.values.holds(parameter->only_if) || value.empty()) continue;
        const PresetChoice* choice = config.choice_for(*parameter);
        const bool by_goal = is_threshold && config.values[kAcceptRule] != "fixed";
        rows.push_back({parameter->name, with_unit(value, parameter->unit),
                        by_goal                                             ? "the accept rule"
                        : config.user_config.overrides.contains(*parameter) ? "set by the user"
                        : choice != nullptr                                 ? choice->reason
                                                                            : "default"});
    }
    return html_table(rows) + paragraph(result.model ? result.model->summary() : "");
}

}  // namespace

std::string make_report(Study& study, const Result& result, Threshold threshold, Job& job) {
    const std::string title =
        html_text(fmt::format("{} on {}{}{}", result.config.method->title, study.drive().name,
                              study.has_map() ? " against " + study.database_drive().name : "",
                              study.is_simulated() ? " (simulated)" : ""));
    std::string html = fmt::format(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta "
        "name=\"viewport\" content=\"width=device-width\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
        "style-src "
        "'unsafe-inline'\">\n<title>{0}</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</"
        "h1>\n",
        title, kStyle);
    html += paragraph(
        fmt::format("A Loopscope report. Preset {}; {}, {}. Protocol: {}.",
                    result.config.user_config.preset, counted(result.metrics.keyframes, "keyframe"),
                    result.revisits_text(), result.protocol(study.has_map())),
        "muted");
    for (const std::string& warning : result.warnings) html += paragraph(warning, "warning");
    html += result.is_estimated() ? "<h2>Result, estimated</h2>\n" : "<h2>Result</h2>\n";
    html += result.has_figures()
                ? summary_section(result, threshold) + curves_section(result, threshold, job)
                : paragraph(result.why_no_figures);
    if (result.is_checked)
        html += paragraph("The consistency check of the accepted loops: " +
                          result.consistency_at(threshold).text() +
                          ". Only the confirmed ones are exported.");
    html += "<h2>Trajectory</h2>\n" + trajectory_section(study, result, threshold);
    html += map_section(study, result, threshold, job);
    html += "<h2>Worst failures</h2>\n" + failures_section(study, result, threshold, job);
    html += "<h2>Data</h2>\n";
    for (const Drive* drive : study.drives())
        html += drive->is_cloud() ? paragraph("The map: " + describe_map(*drive) + ".")
                                  : data_section(*drive, result.config, study.has_map(), job);
    return html + "<h2>Parameters</h2>\n" + parameters_section(result, threshold) +
           "</body>\n</html>\n";
}

}  // namespace loopscope
