#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/result_json.h"
#include "core/base/text.h"
#include "core/check/checked_study.h"
#include "core/project/deployment.h"
#include "core/project/open_drive.h"
#include "core/tuning/validation.h"

namespace loopscope::cli {
namespace {

Json drive_json(const ValidatedDrive& one, Threshold threshold) {
    Json json = {{"sequence", one.drive.study->drive().name},
                 {"simulated", one.drive.study->is_simulated()},
                 {"held_out", one.drive.listed.is_held_out},
                 {"failure", one.result ? Json() : Json(one.failure)}};
    if (!one.result) return json;
    json.update(point_json(one.point));
    json.update({{"reference", one.result->is_estimated() ? "estimated" : "given"},
                 {"revisits", one.point.revisits},
                 {"length_km", one.length_km},
                 {"false_per_km", one.point.false_loops / one.length_km},
                 {"false_positives", Json::array()},
                 {"left_out", one.left_out ? point_json(one.left_out->point) : Json()}});
    if (one.left_out) json["left_out"]["placed_at"] = one.left_out->threshold.value;
    for (const Loop& loop : one.result->loops) {
        if (outcome_of(loop, threshold) == Outcome::false_loop)
            json["false_positives"].push_back(
                {{"query", loop.query}, {"match", loop.match}, {"offset_m", loop.offset_m}});
    }
    return json;
}

std::string point_text(const OperatingPoint& point) {
    return fmt::format("precision {:.3f}, recall {}, {}", point.precision(),
                       point.revisits > 0 ? fixed(point.recall(), 3) : "none",
                       counted(point.false_loops, "false positive"));
}

std::string drive_text(const ValidatedDrive& one, bool is_fixed) {
    const Study& study = *one.drive.study;
    std::string text =
        fmt::format("\n{}{}{}\n", study.drive().name, study.is_simulated() ? " (simulated)" : "",
                    is_fixed                       ? ""
                    : one.drive.listed.is_held_out ? ", held out"
                                                   : ", which places the threshold");
    if (!one.result) return text + "  " + one.failure + "\n";
    text += row(one.result->is_estimated() ? "estimated" : "at the threshold",
                fmt::format("{} in {:.1f} km", point_text(one.point), one.length_km));
    if (one.left_out)
        text += row(fmt::format("left out, at {}", one.left_out->threshold.value),
                    point_text(one.left_out->point));
    return text;
}

}  // namespace

Report run_validate(const Arguments& arguments, Job& job) {
    const Project project = project_of_drives(arguments);
    const auto study = open_checked_study(project, job);
    const Validation validation =
        validate(open_listed(project, study, {}, job), project.user_config, job);
    const Result& placed_on = *validation.placed_on;
    Report report{.warnings = validation.warnings};
    Json json = {{"method", placed_on.config.method->name},
                 {"protocol", placed_on.protocol(study->has_map())}};
    json.update(threshold_json(placed_on, validation.threshold));
    std::string text =
        fmt::format("{}, frozen as on {}\nProtocol: {}\n", placed_on.config.method->title,
                    study->drive().name, placed_on.protocol(study->has_map()));
    for (const ValidatedDrive& one : validation.drives) {
        json["sequences"].push_back(drive_json(one, validation.threshold));
        text += drive_text(one, placed_on.config.values[kAcceptRule] == "fixed");
        if (one.result)
            std::ranges::copy(one.result->warnings, std::back_inserter(report.warnings));
    }
    text +=
        "\n" + join(deployment_notes(study->drive(), placed_on, validation.threshold), "\n") + "\n";
    if (!arguments.out_file.empty()) {
        for (const auto& file :
             export_parameters(*study, placed_on, validation.threshold, arguments.out_file))
            text += fmt::format("Wrote {}.\n", file.string());
    }
    json["warnings"] = report.warnings;
    report.text = arguments.json ? to_output(json) : text;
    return report;
}

}  // namespace loopscope::cli
