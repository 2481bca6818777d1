#include <fmt/format.h>

#include <algorithm>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "app/cli/result_json.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/check/checked_study.h"
#include "core/compare/contenders.h"
#include "core/config/method_registry.h"
#include "core/project/open_drive.h"
#include "core/report/robustness_plot.h"

namespace loopscope::cli {
namespace {

std::string sweep_text(const RobustnessSweep& sweep) {
    std::string text = fmt::format("\nRecall@1 / recall at the threshold / pose success, by {}\n",
                                   sweep.disturbance->quantity.title());
    for (const lab::RobustnessPoint& point : sweep.curves.front().second.points)
        text += fmt::format("{:>20}", point.value);
    for (const auto& [label, curve] : sweep.curves) {
        text += "\n";
        for (const lab::RobustnessPoint& point : curve.points)
            text +=
                fmt::format("  {:.2f} / {:.2f} / {}", point.recall_at_1, point.accepted.recall(),
                            point.pose_success ? fixed(*point.pose_success, 2) : "none");
        text += "  " + label;
    }
    return text + "\n";
}

Json sweep_json(const RobustnessSweep& sweep) {
    Json json = {{"disturbance", sweep.disturbance->name}, {"contenders", Json::array()}};
    for (const auto& [label, curve] : sweep.curves) {
        Json entry = {{"label", label}, {"threshold", curve.threshold}, {"steps", Json::array()}};
        for (const lab::RobustnessPoint& point : curve.points) {
            Json step = {{"value", point.value},
                         {"recall_at_1", point.recall_at_1},
                         {"pose_success", point.pose_success ? Json(*point.pose_success) : Json()}};
            step.update(point_json(point.accepted));
            entry["steps"].push_back(std::move(step));
        }
        json["contenders"].push_back(std::move(entry));
    }
    return json;
}

std::vector<RobustnessSweep> planned_sweeps(const Arguments& arguments) {
    std::vector<RobustnessSweep> sweeps;
    for (const std::string& name : arguments.disturbances)
        sweeps.push_back({&lab::find_disturbance(name)});
    if (!arguments.steps.empty() && sweeps.size() > 1)
        throw UsageError("--values is for one disturbance. Give --sweep only one.");
    for (const double step : arguments.steps) sweeps.front().disturbance->parameter->checked(step);
    if (!arguments.plot_file.empty() && !lower_case(arguments.plot_file).ends_with(".svg"))
        throw UsageError("--plot writes SVG. Give a name that ends in .svg.");
    return sweeps;
}

}  // namespace

Report run_robustness(const Arguments& arguments, Job& job) {
    std::vector<RobustnessSweep> sweeps = planned_sweeps(arguments);
    const Project project = arguments.options.to_project();
    std::vector<UserConfig> contenders = contenders_of(arguments, project);
    if (arguments.contenders.empty() && project.contenders.empty())
        std::erase_if(contenders,
                      [](const UserConfig& one) { return !find_method(one.method).is_headline; });
    const std::shared_ptr<Study> study = open_checked_study(project, job);

    std::vector<std::string> caveats;
    for (auto& [disturbance, curves] : sweeps) {
        for (const UserConfig& contender : contenders) {
            const UserConfig judged = under_protocol_of(project.user_config, contender);
            curves.emplace_back(
                label_of(contender),
                lab::measure_robustness(
                    study, judged, *disturbance,
                    arguments.steps.empty() ? disturbance->steps : arguments.steps, job));
            for (std::string& caveat : lab::robustness_caveats(study, judged, *disturbance)) {
                if (std::ranges::count(caveats, caveat) == 0) caveats.push_back(std::move(caveat));
            }
        }
    }

    const Result plain = study->run_for_scores(
        study->resolve(under_protocol_of(project.user_config, contenders.front())), job);
    Report report{result_heading(*study, plain), plain.warnings};
    std::ranges::move(caveats, std::back_inserter(report.warnings));
    Json json = {{"sequence", study->drive().name},
                 {"simulated", study->is_simulated()},
                 {"reference", plain.has_reference ? "given" : "estimated"},
                 {"protocol", plain.protocol(study->has_map())},
                 {"revisits", plain.metrics.revisits},
                 {"sweeps", Json::array()},
                 {"warnings", report.warnings}};
    if (!arguments.plot_file.empty())
        write_atomically(arguments.plot_file,
                         robustness_svg(sweeps, std::string(split(report.text, '\n').front())));
    if (!arguments.out_file.empty()) write_atomically(arguments.out_file, robustness_csv(sweeps));
    for (const RobustnessSweep& sweep : sweeps) {
        report.text += sweep_text(sweep);
        json["sweeps"].push_back(sweep_json(sweep));
    }
    if (arguments.json) report.text = to_output(json);
    return report;
}

}  // namespace loopscope::cli
