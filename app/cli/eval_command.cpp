#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/study/export.h"
#include "core/study/open_drive.h"

namespace loopscope::cli {
namespace {

Json spread_json(const std::optional<Spread>& spread) {
    if (!spread) return nullptr;
    return {{"mean", spread->mean}, {"std", spread->deviation}, {"median", spread->median}};
}

std::string spread_text(const std::optional<Spread>& spread, std::string_view unit) {
    if (!spread) return "none";
    return fmt::format("median {1:.2f}{0}, mean {2:.2f} ± {3:.2f}{0}", unit, spread->median,
                       spread->mean, spread->deviation);
}

Json result_json(const Study& study, const Result& result, const OperatingPoint& point) {
    const Metrics& metrics = result.metrics;
    Json json = {
        {"sequence", study.drive().name},
        {"map", study.has_map() ? Json(study.database_drive().name) : Json()},
        {"simulated", study.is_simulated()},
        {"protocol", describe_protocol(result.setup.values, study.has_map())},
        {"scans", study.drive().scans.size()},
        {"keyframes", metrics.keyframes},
        {"revisits", metrics.revisits},
        {"max_f1", metrics.best_f1.f1()},
        {"auc", metrics.auc},
        {"recall_at_full_precision", metrics.full_precision.recall()},
        {"recall_at_1", metrics.recall_at_n.front()},
        {"recall_at_1_percent", metrics.recall_at_1_percent},
        {"recall_at_n", metrics.recall_at_n},
        {"pose_success_rate",
         metrics.pose_success_rate ? Json(*metrics.pose_success_rate) : Json()},
        {"translation_error_m", spread_json(metrics.translation_error_m)},
        {"rotation_error_deg", spread_json(metrics.rotation_error_deg)},
        {"threshold", point.threshold},
        {"precision", point.precision()},
        {"recall", point.recall()},
        {"f1", point.f1()},
        {"true_loops", point.true_loops},
        {"false_loops", point.false_loops},
        {"ms_per_keyframe",
         {{"describe", result.cost.describe_ms},
          {"retrieve", result.cost.retrieve_ms},
          {"pose", result.cost.pose_ms}}},
        {"bytes_per_keyframe", std::lround(result.cost.descriptor_bytes)},
        {"dropped_points", result.dropped_points},
    };
    add_setup(result.setup, json);
    json["pr_curve"] = Json::object();
    for (const OperatingPoint& step : metrics.curve) {
        json["pr_curve"]["threshold"].push_back(step.threshold);
        json["pr_curve"]["precision"].push_back(step.precision());
        json["pr_curve"]["recall"].push_back(step.recall());
    }
    json["warnings"] = result.warnings;
    return json;
}

std::string result_text(const Study& study, const Result& result, const OperatingPoint& point) {
    const Metrics& metrics = result.metrics;
    const auto share = [](double value) { return fmt::format("{:.3f}", value); };
    std::string text = fmt::format(
        "{}{}{}: {}, {}, {}\nProtocol: {}\n\n{}\nRetrieval\n", study.drive().name,
        study.has_map() ? " against " + study.database_drive().name : "",
        study.is_simulated() ? " (simulated)" : "", counted(study.drive().scans.size(), "scan"),
        counted(metrics.keyframes, "keyframe"), counted(metrics.revisits, "revisit"),
        describe_protocol(result.setup.values, study.has_map()), setup_rows(result.setup));
    text += row("max F1", share(metrics.best_f1.f1()));
    text += row("AUC", share(metrics.auc));
    text += row("recall at full precision", share(metrics.full_precision.recall()));
    text +=
        row("Recall@1, @5, @1%", fmt::format("{:.3f}, {:.3f}, {:.3f}", metrics.recall_at_n[0],
                                             metrics.recall_at_n[4], metrics.recall_at_1_percent));

    text += fmt::format("\nAt the threshold {} ({})\n", point.threshold,
                        result.setup.values[kAcceptRule]);
    text += row("true, false loops", fmt::format("{}, {}", point.true_loops, point.false_loops));
    text += row("precision, recall, F1", fmt::format("{:.3f}, {:.3f}, {:.3f}", point.precision(),
                                                     point.recall(), point.f1()));

    text += "\nPoses of the true best matches\n";
    text += row("within 2 m and 5°",
                metrics.pose_success_rate ? share(*metrics.pose_success_rate) : "none");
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
    const Project project = arguments.options.to_project();
    const auto study = open_study(project, job);
    const Setup setup = study->resolve(project.configuration);
    Result result = study->run(setup, job);
    for (std::string& warning : idle_parameter_warnings(setup))
        result.warnings.push_back(std::move(warning));

    const OperatingPoint point = result.metrics.at(operating_threshold(result.metrics, setup));
    if (!arguments.matches_file.empty())
        write_atomically(arguments.matches_file, matches_csv(result, point.threshold));
    return {arguments.json ? to_output(result_json(*study, result, point))
                           : result_text(*study, result, point),
            result.warnings};
}

}  // namespace loopscope::cli
