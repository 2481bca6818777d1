#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "app/cli/requirements.h"
#include "app/cli/result_json.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/goal.h"
#include "core/export/matches.h"
#include "core/project/deployment.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"

namespace loopscope::cli {
namespace {

std::string spread_text(const std::optional<Spread>& spread, std::string_view unit) {
    if (!spread) return "none";
    return fmt::format("median {1:.2f}{0}, mean {2:.2f} ± {3:.2f}{0}", unit, spread->median,
                       spread->mean, spread->deviation);
}

std::string consistency_text(const Result& result, Threshold threshold) {
    if (!result.is_checked) return {};
    const ConsistencyCounts counts = result.consistency_at(threshold);
    std::string text =
        "\nConsistency check of the accepted loops\n" + row("verdicts", counts.text());
    if (result.has_figures())
        text += row("it would remove",
                    fmt::format("{} true, {} false", counts.true_removed, counts.false_removed));
    if (result.odometry && !result.odometry->sessions.back().report.summary.empty())
        text += "  " + result.odometry->sessions.back().report.summary + "\n";
    return result.drift ? text + row("drift", describe_drift(*result.drift)) : text;
}

std::string result_text(const Study& study, const Result& result, Threshold threshold) {
    const OperatingPoint point = result.at(threshold);
    const Metrics& metrics = result.metrics;
    const auto share = [](double value) { return fmt::format("{:.3f}", value); };
    std::string text =
        result_heading(study, result) + "\n" + config_rows(result.config, result.model);
    if (!result.has_figures())
        return text + "\n" + result.why_no_figures + "\n" + consistency_text(result, threshold);
    const std::string estimated = result.is_estimated() ? ", estimated" : "";
    text += "\nRetrieval" + estimated + "\n";
    text += row("max F1", share(metrics.best_f1.f1()));
    if (result.config.values[kRecallRule] == "lenient")
        text += row("max F1, strict recall", share(metrics.strict_max_f1));
    text += row("AUC", share(metrics.auc));
    text += row("recall at full precision", share(metrics.full_precision.recall()));
    text +=
        row("Recall@1, @5, @1%", fmt::format("{:.3f}, {:.3f}, {:.3f}", metrics.recall_at_n[0],
                                             metrics.recall_at_n[4], metrics.recall_at_1_percent));

    text += fmt::format("\nAt the threshold {} ({}){}\n", threshold.text(),
                        result.config.values[kAcceptRule], estimated);
    text +=
        row("true, false positives", fmt::format("{}, {}", point.true_loops, point.false_loops));
    if (const int near = result.false_loops_beyond_radius(threshold); near > 0)
        text += fmt::format(
            "  {} of the false positives {} rightly aligned, but beyond the {} m radius.\n", near,
            near == 1 ? "is" : "are", result.config.values[kRadius]);
    const Confidence confidence = confidence_of(tally_stretches(result, threshold));
    const Margin margin = margin_at(result.loops, threshold);
    text += row("precision (95 %)", confidence.text_of(point.precision(), confidence.precision));
    text += row("recall (95 %)", confidence.text_of(point.recall(), confidence.recall));
    text += row("F1 (95 %)", confidence.text_of(point.f1(), confidence.f1));
    text += fmt::format("  {}\n  {}\n  {}\n{}", confidence.risk(), describe_risk(result, threshold),
                        margin.text(), margin.is_cliff ? "  " + margin.warning() + "\n" : "");

    text +=
        consistency_text(result, threshold) + "\nPoses of the true best matches" + estimated + "\n";
    for (const auto& [name, rate] : {std::pair("yaw within 5°", metrics.yaw_success_rate),
                                     {"translation within 2 m", metrics.translation_success_rate}})
        text += row(name, rate ? share(*rate) : "none");
    if (metrics.translation_success_rate && metrics.pose_success_rate)
        text += row("within 2 m and 5°", share(*metrics.pose_success_rate));
    if (metrics.mse_success_rate)
        text += row("MSE at most 1.5 m²", share(*metrics.mse_success_rate));
    text += row("translation error", spread_text(metrics.translation_error_m, " m"));
    text += row("rotation error", spread_text(metrics.rotation_error_deg, "°"));

    text += "\nCost of a keyframe\n";
    text += row("describe, retrieve, pose",
                fmt::format("{:.2f}, {:.2f}, {:.2f} ms", result.cost.describe_ms,
                            result.cost.retrieve_ms, result.cost.pose_ms));
    return text + row("descriptor", counted(std::lround(result.cost.descriptor_bytes), "byte"));
}

}  // namespace

Report run_eval(const Arguments& arguments, Job& job) {
    const std::vector<Requirement> requirements(arguments.requirements.begin(),
                                                arguments.requirements.end());
    const Project project = arguments.options.to_project();
    const auto study = arguments.open_study(project, job);
    const ResolvedConfig config = study->resolve(project.user_config);
    Result result = study->run(config, job);
    for (std::string& warning : idle_parameter_warnings(config))
        result.warnings.push_back(std::move(warning));

    const Threshold threshold = threshold_of(result);
    if (const int doubted = result.loops_with_second_place(threshold); doubted > 0)
        result.warnings.push_back(fmt::format(
            "{}: for {}, another place far from the match fits nearly as well. The column `rival` "
            "of --matches names it.",
            study->drive().name, counted(doubted, "accepted loop")));
    if (!arguments.matches_file.empty())
        write_atomically(arguments.matches_file, matches_csv(result, threshold));
    Json json = result_json(*study, result);
    Report report{.warnings = result.warnings};
    for (const Requirement& requirement : requirements) {
        if (std::string unmet = requirement.check(json); !unmet.empty())
            report.unmet.push_back(std::move(unmet));
    }
    report.text = arguments.json ? to_output(json) : result_text(*study, result, threshold);
    return report;
}

}  // namespace loopscope::cli
