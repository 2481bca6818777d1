#include <fmt/format.h>
#include <cmath>
#include <optional>

#include "app/cli/commands.h"
#include "app/cli/result_json.h"
#include "core/base/disk_cache.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/check/checked_study.h"
#include "core/config/parameter_file.h"
#include "core/project/deployment.h"
#include "core/project/open_drive.h"
#include "core/tuning/trial_store.h"
#include "core/tuning/validation.h"

namespace loopscope::cli {
namespace {

/// I/N, with I counted from 0 or from 1.
struct Shard {
    int index = 0;
    int count = 1;

    explicit Shard(const std::string& text) {
        if (text.empty()) return;
        const auto parts = split(text, '/');
        const double first = parse_number(trim(parts.front())).value_or(-1);
        const double second = parts.size() == 2 ? parse_number(trim(parts[1])).value_or(-1) : -1;
        if (!(first >= 0 && second >= std::max(first, 1.0) && second < 1e6) ||
            first != std::floor(first) || second != std::floor(second))
            throw UsageError(excerpt(text) +
                             " is not I/N. Run each of --shard 1/4 to --shard 4/4, say.");
        count = static_cast<int>(second);
        index = static_cast<int>(first) % count;
    }

    bool owns(int trial) const { return trial / kTrialsAGroup % count == index; }
};

SearchPlan plan_of(const Arguments& arguments, Job& job) {
    const TuneArguments& tune = arguments.tune;
    const Project project = project_of_drives(arguments);
    SearchPlan plan = plan_on(open_listed(project, open_checked_study(project, job), {}, job),
                              project.user_config);
    plan.seed = tune.seed;
    const ResolvedConfig start = plan.tuned_on.front()->resolve(plan.start);
    for (const std::string& text : tune.varied) plan.space.push_back(parse_dimension(text, start));
    return plan;
}

Json changes_json(const ParameterValues& changes) {
    Json json = Json::object();
    for (const auto& [name, value] : changes.entries()) json[name] = to_json(value);
    return json;
}

Json finalist_json(const Finalist& finalist) {
    Json json = {{"trial", finalist.trial.number},
                 {"changes", changes_json(finalist.trial.changes)},
                 {"threshold", finalist.raw_threshold},
                 {"relative_threshold", relative_json(finalist.threshold)},
                 {"ms_per_keyframe", finalist.trial.time_ms}};
    for (const auto& [name, part, score] :
         {std::tuple("tuned_on", &finalist.tuned_on, finalist.trial.score),
          {"held_out", &finalist.held_out, finalist.held_out_score}}) {
        json[name] = point_json(part->point);
        json[name].update({{"score", score}, {"confidence", confidence_json(*part)}});
    }
    json["held_out"]["max_f1"] = finalist.held_out_max_f1;
    return json;
}

std::string finalist_rows(const std::string& name, const Finalist& finalist) {
    std::string text = fmt::format("\n{}: threshold {}, {:.2f} ms a keyframe\n", name,
                                   finalist.threshold.text(), finalist.trial.time_ms);
    const auto add = [&](std::string_view label, const auto& cell) {
        text +=
            row(label, fmt::format("{:<23} {}", cell(finalist.tuned_on), cell(finalist.held_out)));
    };
    text += row("", fmt::format("{:<23} {}", "tuned on", "held out"));
    text += row("score",
                fmt::format("{:<23.3f} {:.3f}", finalist.trial.score, finalist.held_out_score));
    add("precision (95 %)", [](const Confidence& part) {
        return part.text_of(part.point.precision(), part.precision);
    });
    add("recall (95 %)",
        [](const Confidence& part) { return part.text_of(part.point.recall(), part.recall); });
    add("true, false positives", [](const Confidence& part) {
        return fmt::format("{}, {}", part.point.true_loops, part.point.false_loops);
    });
    return text;
}

Report report_of(const Search& search, const std::vector<Trial>& trials,
                 const Conclusion& conclusion, const Arguments& arguments) {
    const SearchPlan& plan = search.plan();
    const ResolvedConfig& config = conclusion.results[0].config;
    const std::string protocol = conclusion.results[0].protocol(plan.tuned_on[0]->has_map());
    Report report{.warnings = search.warnings()};
    Json json = {{"file", arguments.out_file},
                 {"method", config.method->name},
                 {"protocol", protocol},
                 {"goal", search.goal().text()},
                 {"held_out_part", plan.held_out.empty() ? "stretches" : "drives"},
                 {"start", finalist_json(conclusion.start)},
                 {"best", finalist_json(conclusion.best)},
                 {"kept", conclusion.gain_survives ? "best" : "start"},
                 {"reason", conclusion.reason}};
    json.update(threshold_json(*conclusion.placed_on, conclusion.threshold));
    std::string text =
        fmt::format("{}: {}, scored by {}, with {} held out\nProtocol: {}\n", config.method->title,
                    counted(trials.size(), "trial"), search.goal().text(),
                    plan.held_out.empty() ? "every other stretch of road"
                                          : counted(plan.held_out.size(), "drive"),
                    protocol);
    text += finalist_rows("The start", conclusion.start);
    if (conclusion.best.trial.number != 0)
        text +=
            finalist_rows(fmt::format("Trial {}", conclusion.best.trial.number), conclusion.best) +
            row("changes", describe_changes(conclusion.best.trial.changes, config.method->name));
    text += fmt::format("\n{}\n\nWrote {}, with the threshold {}. On whole drives it gives\n",
                        conclusion.reason, arguments.out_file, conclusion.threshold.text());
    for (std::size_t i = 0; i < conclusion.results.size(); ++i) {
        const bool is_held_out = i >= plan.tuned_on.size();
        const Study& study =
            is_held_out ? *plan.held_out[i - plan.tuned_on.size()] : *plan.tuned_on[i];
        const Result& result = conclusion.results[i];
        const OperatingPoint point = result.at(conclusion.threshold);
        Json& entry = json["sequences"].emplace_back(point_json(point));
        entry.update({{"sequence", study.drive().name},
                      {"simulated", study.is_simulated()},
                      {"held_out", is_held_out},
                      {"max_f1", result.metrics.best_f1.f1()}});
        text += row(study.drive().name + (study.is_simulated() ? " (simulated)" : ""),
                    fmt::format("precision {:.3f}, recall {:.3f}, F1 {:.3f}; max F1 {:.3f}{}",
                                point.precision(), point.recall(), point.f1(),
                                result.metrics.best_f1.f1(), is_held_out ? "; held out" : ""));
        report.warnings.insert(report.warnings.end(), result.warnings.begin(),
                               result.warnings.end());
    }
    text += describe_risk(*conclusion.placed_on, conclusion.threshold) + "\n";
    for (const Trial& trial : trials) {
        json["trials"].push_back(
            {{"trial", trial.number},
             {"changes", changes_json(trial.changes)},
             {"score", trial.failure.empty() ? Json(trial.score) : Json()},
             {"held_out_score", trial.held_out_score ? Json(*trial.held_out_score) : Json()},
             {"ms_per_keyframe", trial.time_ms}});
        if (!trial.failure.empty())
            report.warnings.push_back(
                fmt::format("trial {} failed: {}", trial.number, trial.failure));
    }
    json["warnings"] = report.warnings;
    report.text = arguments.json ? to_output(json) : text;
    return report;
}

}  // namespace

Project project_of_drives(const Arguments& arguments) {
    const TuneArguments& tune = arguments.tune;
    Options options = arguments.options;
    if (tune.sequences.size() > 1 && !(options.source.poses + options.source.odometry).empty())
        throw UsageError(
            "--poses and --odometry are for one drive. With several, save each as a project and "
            "name those.");
    options.sequence = tune.sequences.front();
    Project project = options.to_project();
    options.source.poses = options.source.odometry = "";
    for (const auto& [names, is_held_out] :
         {std::pair(std::span(tune.sequences).subspan(1), false), {tune.held_out, true}}) {
        for (const std::string& name : names) {
            options.sequence = name;
            const Project other = options.to_project();
            project.drives.push_back({other.drive, is_held_out, other.maps});
        }
    }
    return project;
}

Report run_tune(const Arguments& arguments, Job& job) {
    turn_off_disk_cache();  // trials would only push out what is worth keeping
    const TuneArguments& tune = arguments.tune;
    const Shard shard(tune.shard);
    const std::string folder = arguments.out_file + ".trials";
    const Search search = search_to_resume(plan_of(arguments, job), folder);
    const TrialStore store(folder, search);
    std::vector<Trial> trials;
    std::size_t run_now = 0;
    for (int number = 0; number < tune.trials; ++number) {
        std::optional<Trial> trial = shard.owns(number) ? store.find(number) : std::nullopt;
        if (!trial && tune.merge)
            throw InputError(
                store.folder(),
                fmt::format("has no trial {}. Finish every shard, with these same drives and "
                            "options, or leave out --merge to run what is missing.",
                            number));
        if (!trial && shard.owns(number)) {
            job.set_heading(fmt::format("Trial {} of {}", number + 1, tune.trials));
            store.keep(*(trial = search.run(number, job)));
            ++run_now;
        }
        if (trial) trials.push_back(*trial);
    }
    if (!tune.shard.empty()) {
        const Json json = {
            {"shard", tune.shard}, {"trials", trials.size()}, {"folder", store.folder().string()}};
        return {
            arguments.json
                ? to_output(json)
                : fmt::format(
                      "Shard {}: {} in {}. When all shards are done, run the same with --merge.\n",
                      tune.shard, counted(trials.size(), "trial"), store.folder().string())};
    }
    job.set_heading("Checking the best");
    const Conclusion conclusion = search.conclude(trials, job);
    save_parameter_file(conclusion.kept, arguments.out_file,
                        join(deployment_notes(search.plan().tuned_on.front()->drive(),
                                              *conclusion.placed_on, conclusion.threshold),
                             "\n# "));
    if (!tune.table_file.empty()) write_atomically(tune.table_file, trials_csv(search, trials));
    if (run_now < trials.size() && !tune.merge)
        fmt::print(stderr, "\rTook {} from {}.\n",
                   counted(trials.size() - run_now, "earlier trial"), store.folder().string());
    return report_of(search, trials, conclusion, arguments);
}

}  // namespace loopscope::cli
