#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/methods/registry.h"
#include "core/study/open_drive.h"
#include "core/study/training/examples.h"
#include "core/study/training/trainer_process.h"

namespace loopscope::cli {
namespace {

const Learning& learning_of(const MethodInfo& method) {
    if (method.learning) return *method.learning;
    std::vector<std::string> names;
    for (const MethodInfo& other : all_methods()) {
        if (other.learning) names.push_back(other.name);
    }
    throw UsageError(fmt::format("{} has nothing to train. Give --method {}.", method.title,
                                 join(names, " or ")));
}

std::string usage_of(const Learning& learning, const std::string& file) {
    return fmt::format("Saved. Use it with --set {}={}\n", learning.file->name, file);
}

Report train_network(const Arguments& arguments, const Project& project, const Learning& learning,
                     const std::string& file, Job& job) {
    const fs::path checkpoint = training::checkpoint_of(file);
    if (!arguments.resume && fs::exists(checkpoint))
        throw InputError(
            checkpoint,
            "an earlier training was stopped here. Go on with --resume, or remove this file.");
    Report report;
    Json json = {{"file", file},
                 {"method", project.configuration.method},
                 {"loss", Json::array()},
                 {"validation", Json::array()}};
    report.text = "    step  held-out Recall@1  median yaw error\n";
    const auto on_point = [&](const training::TrainingPoint& point) {
        if (point.loss) json["loss"].push_back({{"step", point.step}, {"loss", *point.loss}});
        if (!point.recall_at_1) return;
        json["validation"].push_back({{"step", point.step},
                                      {"recall_at_1", *point.recall_at_1},
                                      {"yaw_error_deg", point.yaw_error_deg}});
        report.text += fmt::format("{:8} {:18.3f} {:16.1f}°\n", point.step, *point.recall_at_1,
                                   point.yaw_error_deg);
        fmt::print(stderr, "\rStep {}: held-out Recall@1 {:.3f}\n", point.step, *point.recall_at_1);
    };
    try {
        training::run_trainer(
            {project, file, arguments.resume, arguments.threads},
            {on_point, [&](const std::string& text) { report.warnings.push_back(text); }}, job);
    } catch (const Cancelled&) {
        if (fs::exists(checkpoint))
            fmt::print(stderr, "\nStopped and saved. Add --resume to go on.\n");
        throw;
    }
    if (fs::exists(checkpoint) || !fs::exists(file))
        throw InputError(
            file,
            "the trainer was stopped from outside before its last step. Add --resume to go on.");
    const std::string summary =
        learning.load(file, training::settings_of(project.configuration))->summary();
    json["model"] = summary;
    json["warnings"] = report.warnings;
    report.text = arguments.json ? to_output(json)
                                 : report.text + "\n" + summary + "\n" + usage_of(learning, file);
    return report;
}

}  // namespace

Report run_train(const Arguments& arguments, Job& job) {
    Project project = arguments.options.to_project();
    const MethodInfo& method = find_method(project.configuration.method);
    const Learning& learning = learning_of(method);
    const std::string file =
        arguments.model_file.empty()
            ? fmt::format("{}-{}{}", method.name, learning.noun, kModelExtension)
            : arguments.model_file;
    if (arguments.model_file.empty() && fs::exists(file) && !arguments.resume &&
        !fs::exists(training::checkpoint_of(file)))
        throw InputError(file, "already exists. Name the file to write with --out.");
    if (training::has_trainer(method))
        return train_network(arguments, project, learning, file, job);
    if (project.drive.path.empty())
        throw UsageError(fmt::format("A {} is learnt from a drive. Give one.", learning.noun));
    if (arguments.resume)
        throw UsageError(
            fmt::format("A {} is learnt in one go, so there is nothing to resume.", learning.noun));

    project.configuration.overrides.unset(*learning.file);
    const auto study = open_study(project, job);
    const Setup setup = study->resolve(project.configuration);
    const ModelPointer model = study->model(setup, job);
    write_atomically(file, model->file_content());

    Json json = {{"file", file}, {"model", model->summary()}, {"simulated", study->is_simulated()}};
    add_setup(setup, json);
    const std::string text = setup_rows(setup, model) + "\n" + usage_of(learning, file);
    return {arguments.json ? to_output(json) : text, idle_parameter_warnings(setup)};
}

}  // namespace loopscope::cli
