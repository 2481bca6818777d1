#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/project/open_drive.h"
#include "core/training/examples.h"
#include "core/training/trainer_process.h"

namespace loopscope::cli {
namespace {

const ModelTraining& model_training_of(const MethodInfo& method) {
    if (method.model_training) return *method.model_training;
    std::vector<std::string> names;
    for (const MethodInfo& other : all_methods()) {
        if (other.model_training) names.push_back(other.name);
    }
    throw UsageError(fmt::format("{} has nothing to train. Give --method {}.", method.title,
                                 join(names, " or ")));
}

std::string usage_of(const ModelTraining& model_training, const std::string& file) {
    return fmt::format("Saved. Use it with --set {}={}\n", model_training.file->name, file);
}

Report train_network(const Arguments& arguments, const Project& project,
                     const ModelTraining& model_training, const std::string& file, Job& job) {
    const fs::path checkpoint = training::checkpoint_of(file);
    if (!arguments.resume && fs::exists(checkpoint))
        throw InputError(
            checkpoint,
            "an earlier training was stopped here. Go on with --resume, or remove this file.");
    Report report;
    Json json = {{"file", file},
                 {"method", project.user_config.method},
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
        model_training.load(file, training::settings_of(project.user_config))->summary();
    json["model"] = summary;
    json["warnings"] = report.warnings;
    report.text = arguments.json
                      ? to_output(json)
                      : report.text + "\n" + summary + "\n" + usage_of(model_training, file);
    return report;
}

}  // namespace

Report run_train(const Arguments& arguments, Job& job) {
    Project project = arguments.options.to_project();
    const MethodInfo& method = find_method(project.user_config.method);
    const ModelTraining& model_training = model_training_of(method);
    const std::string file =
        arguments.model_file.empty()
            ? fmt::format("{}-{}{}", method.name, model_training.noun, kModelExtension)
            : arguments.model_file;
    if (arguments.model_file.empty() && fs::exists(file) && !arguments.resume &&
        !fs::exists(training::checkpoint_of(file)))
        throw InputError(file, "already exists. Name the file to write with --out.");
    if (method.has_trainer()) return train_network(arguments, project, model_training, file, job);
    if (project.drive.path.empty())
        throw UsageError(
            fmt::format("A {} is learnt from a drive. Give one.", model_training.noun));
    if (arguments.resume)
        throw UsageError(fmt::format("A {} is learnt in one go, so there is nothing to resume.",
                                     model_training.noun));

    project.user_config.overrides.unset(*model_training.file);
    const auto study = open_study(project, job);
    const ResolvedConfig config = study->resolve(project.user_config);
    const ModelPointer model = study->model(config, job);
    write_atomically(file, model->file_content());

    Json json = {{"file", file}, {"model", model->summary()}, {"simulated", study->is_simulated()}};
    add_config(config, json);
    const std::string text = config_rows(config, model) + "\n" + usage_of(model_training, file);
    return {arguments.json ? to_output(json) : text, idle_parameter_warnings(config)};
}

}  // namespace loopscope::cli
