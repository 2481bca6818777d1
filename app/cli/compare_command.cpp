#include <fmt/format.h>

#include <algorithm>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "app/cli/result_json.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/compare/contenders.h"
#include "core/config/parameter_file.h"
#include "core/config/user_methods.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"

namespace loopscope::cli {
namespace {

Json bins_json(const std::vector<RecallBin>& bins) {
    Json list = Json::array();
    for (const RecallBin& bin : bins)
        list.push_back(
            {{"from", bin.from}, {"to", bin.to}, {"revisits", bin.revisits}, {"found", bin.found}});
    return list;
}

std::string table_row(const Result& result, const std::string& label) {
    const Metrics& metrics = result.metrics;
    const Cost& cost = result.cost;
    return fmt::format(
        "  {:6.3f} {:6.3f} {:6.3f} {:9.3f} {:>7} {:>8} {:8.2f} {:>8}  {}\n", metrics.best_f1.f1(),
        metrics.auc, metrics.recall_at_n.front(), metrics.full_precision.recall(),
        metrics.yaw_success_rate ? fixed(*metrics.yaw_success_rate, 3) : "none",
        metrics.translation_success_rate ? fixed(*metrics.translation_success_rate, 3) : "none",
        cost.describe_ms + cost.retrieve_ms + cost.pose_ms,
        with_commas(std::lround(cost.descriptor_bytes)), label);
}

/// Says why the method has no model for this drive. It is empty if it has one, or needs none.
std::string why_no_model(Study& study, const UserConfig& contender, Job& job) {
    try {
        study.model(study.resolve(contender), job);
        return {};
    } catch (const InputError& error) {
        return fmt::format("{} is left out. {}", label_of(contender), error.what());
    }
}

/// Adds the experiment to `json`, and gives its row of text.
std::string run_thinning(Study& study, const UserConfig& contender, Job& job, Json& json) {
    std::string text;
    for (const int spacing_m : kThinningSpacingsM) {
        const Metrics metrics =
            study.run_unchecked(study.resolve(under_thinning(spacing_m, contender)), job).metrics;
        json["thinning"].push_back({{"map_spacing_m", spacing_m},
                                    {"revisits", metrics.revisits},
                                    {"recall_at_1", metrics.recall_at_n.front()},
                                    {"localised_rate", metrics.localised_rate}});
        text +=
            fmt::format("  {:.3f} / {:.3f}", metrics.recall_at_n.front(), metrics.localised_rate);
    }
    return text + "  " + label_of(contender) + "\n";
}

}  // namespace

std::vector<UserConfig> contenders_of(const Arguments& arguments, const Project& project) {
    if (arguments.contenders.empty())
        return project.contenders.empty() ? every_method_under(project.user_config)
                                          : project.contenders;
    std::vector<UserConfig> contenders;
    for (const std::string& name : arguments.contenders) {
        UserConfig& contender = contenders.emplace_back(project.user_config);
        if (lower_case(name).ends_with(".toml")) {
            apply_parameter_file(name, contender);
        } else {
            if (is_method_file(name)) consent_to(name);
            contender.choose_method(name);
        }
    }
    return contenders;
}

Report run_compare(const Arguments& arguments, Job& job) {
    const Project project = arguments.options.to_project();
    const std::vector<UserConfig> contenders = contenders_of(arguments, project);
    const auto study = arguments.open_study(project, job);

    Report report;
    Json json = {{"contenders", Json::array()}};
    std::string table = "  max F1    AUC    R@1  R at P=1     yaw  transl.       ms    bytes\n";
    std::string notes;
    std::vector<std::string> left_out;
    std::string thinning = "\nRecall@1 / localised within 3 m and 3°, with the map thinned to\n";
    for (const int spacing_m : kThinningSpacingsM) thinning += fmt::format("{:13} m", spacing_m);
    thinning += "\n";
    for (const UserConfig& contender : contenders) {
        const UserConfig judged = under_protocol_of(project.user_config, contender);
        // A method that nobody asked for must not stop the others.
        if (std::string reason =
                arguments.contenders.empty() ? why_no_model(*study, judged, job) : "";
            !reason.empty()) {
            left_out.push_back(std::move(reason));
            continue;
        }
        const Result result = study->run(study->resolve(judged), job);
        if (!result.has_figures())
            throw InputError(study->drive().name,
                             result.why_no_figures + " So methods cannot be compared on it.");
        Json entry = {{"label", label_of(contender)}};
        entry.update(result_json(*study, result));
        entry["recall_by_heading_deg"] = bins_json(recall_by_heading(result, threshold_of(result)));
        entry["recall_by_offset_m"] = bins_json(recall_by_offset(result, threshold_of(result)));
        if (arguments.thinning) thinning += run_thinning(*study, judged, job, entry);
        json["contenders"].push_back(std::move(entry));
        table += table_row(result, label_of(contender));
        if (result.model)
            notes += fmt::format("{}: {}\n", label_of(contender), result.model->summary());
        if (report.text.empty()) report = {result_heading(*study, result), result.warnings};
    }
    if (json["contenders"].empty()) throw InputError(join(left_out, " "));
    std::ranges::move(left_out, std::back_inserter(report.warnings));
    report.text = arguments.json
                      ? to_output(json)
                      : report.text + "\n" + table + notes + (arguments.thinning ? thinning : "");
    return report;
}

}  // namespace loopscope::cli
