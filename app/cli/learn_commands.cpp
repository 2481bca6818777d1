#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/user_methods.h"
#include "core/io/scans/scan_format.h"
#include "core/lab/lesson.h"
#include "core/project/open_drive.h"

namespace loopscope::cli {
namespace {

/// A drive, or a lone scan as a drive of one.
std::shared_ptr<Study> open_scans(const Project& project, Job& job) {
    if (project.drive.path.empty()) return nullptr;
    if (!is_scan_file(project.drive.path) || !fs::is_regular_file(project.drive.path))
        return open_study(project, job);
    return std::make_shared<Study>(read_lone_scan(project.drive), std::nullopt,
                                   project.user_config.overrides, job);
}

lab::State state_of(const LabArguments& given, const UserConfig& user_config, const Study* study) {
    lab::State state;
    if (given.methods.size() > lab::kMostMethods)
        throw UsageError(fmt::format("--with takes at most {} methods.", lab::kMostMethods));
    std::vector<std::string> methods = given.methods;
    if (methods.empty())
        std::ranges::transform(state.methods, std::back_inserter(methods),
                               [](const lab::LabMethod& one) { return one.user_config.method; });
    state.methods.clear();
    for (const std::string& method : methods) {
        if (const std::string_view name = lab::method_named_in(method); is_method_file(name))
            consent_to(name);
        state.methods.push_back(lab::parse_lab_method(method, user_config));
    }
    if (study != nullptr) state.values.set(lab::kWorld, "drive").set(lab::kScan, 0);
    if (given.scan) state.values.set(lab::kScan, *given.scan);
    if (!given.swept.empty()) state.values.set(lab::kSwept, lab::kSwept.parse(given.swept));
    if (given.span_m) state.values.set(lab::kSpan, *given.span_m);
    for (const std::string& held : given.held) {
        const std::size_t equals = held.find('=');
        const ParameterSpec& parameter = lab::find(held.substr(0, equals));
        if (equals == std::string::npos || std::ranges::count(lab::kDisturbances, &parameter) == 0)
            throw UsageError("--hold takes a disturbance and its value, as in --hold roll_deg=3.");
        state.values.set(parameter, parameter.parse(held.substr(equals + 1)));
    }
    return state;
}

Json invariance_json(const lab::Invariance& invariance, const lab::Frame& frame) {
    Json json = {{"scan", frame.scan},
                 {"simulated", frame.is_simulated},
                 {"scan_is", invariance.is_cast ? "cast" : "moved"}};
    for (const auto& [label, baselines, readings] : invariance.series) {
        Json rows;
        for (std::size_t i = 0; i < readings.size(); ++i) {
            Json& one = rows[i];
            for (std::size_t axis = 0; axis < invariance.varied.size(); ++axis)
                one[lab::short_name(*invariance.varied[axis])] = invariance.values_at(i)[axis];
            one.update({{"distance", readings[i].distance},
                        {"position_error_m", readings[i].position_error_m},
                        {"yaw_error_deg", readings[i].yaw_error_deg}});
        }
        json["methods"].push_back({{"method", label},
                                   {"threshold", baselines.threshold},
                                   {"other_places", baselines.other_places},
                                   {"readings", rows}});
    }
    return json;
}

}  // namespace

Report run_invariance(const Arguments& arguments, Job& job) {
    const LabArguments& given = arguments.lab;
    const Project project = arguments.options.to_project();
    const auto study = open_scans(project, job);
    const lab::State state = state_of(given, project.user_config, study.get());
    lab::Lab lab(study);
    const lab::Frame frame = lab.frame(state, job);
    if (given.scan && frame.scan != *given.scan)
        throw UsageError(fmt::format("There is no scan {}: the scans are 0 to {}.", *given.scan,
                                     frame.scans - 1));
    const lab::Invariance invariance =
        given.offsets ? map_offsets(lab, state, given.steps.value_or(lab::kOffsetSteps), job)
                      : sweep(lab, state,
                              sweep_steps(state, given.steps.value_or(lab::kSweepSteps), given.from,
                                          given.to),
                              job);
    if (!arguments.out_file.empty()) write_atomically(arguments.out_file, invariance.csv());
    if (arguments.json) return {to_output(invariance_json(invariance, frame))};
    return {arguments.out_file.empty()
                ? invariance.csv()
                : fmt::format("Wrote {}. {}\n", arguments.out_file, frame.provenance())};
}

Report run_lesson(const Arguments& arguments, Job& job) {
    const std::string& file = arguments.lab.lesson_file;
    const Project project = arguments.options.to_project();
    const lab::Lesson lesson = lab::parse_lesson(read_text(file), file);
    lab::Lab lab(open_scans(project, job));
    Report report{lesson.title + "\n"};
    Json json = {{"title", lesson.title}};
    std::size_t failed = 0;
    for (const lab::Step& step : lesson.steps) {
        const auto [before, after] = play(lab, step, job);
        report.text += fmt::format("\n{}\n", step.title);
        Json claims = Json::array();
        for (const lab::Claim& claim : step.claims) {
            const bool holds = claim.holds(after, before);
            failed += holds ? 0 : 1;
            report.text += fmt::format("  {} {}:  {}\n", holds ? "holds" : "FAILS", claim.text(),
                                       claim.measured(after, before));
            claims.push_back({{"claim", claim.text()}, {"holds", holds}});
        }
        json["steps"].push_back(
            {{"title", step.title}, {"claims", claims}, {"before", before}, {"after", after}});
    }
    if (arguments.json) report.text = to_output(json);
    if (failed > 0)
        report.unmet.push_back(
            fmt::format("{}: the lab does not bear out {}. --json lists every figure.", file,
                        counted(failed, "claim")));
    return report;
}

}  // namespace loopscope::cli
