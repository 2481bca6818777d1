#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/methods/registry.h"
#include "core/study/open_drive.h"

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

}  // namespace

Report run_train(const Arguments& arguments, Job& job) {
    Project project = arguments.options.to_project();
    const MethodInfo& method = find_method(project.configuration.method);
    const Learning& learning = learning_of(method);
    project.configuration.overrides.unset(*learning.file);
    const std::string file =
        arguments.model_file.empty()
            ? fmt::format("{}-{}{}", method.name, learning.noun, kModelExtension)
            : arguments.model_file;
    if (arguments.model_file.empty() && fs::exists(file))
        throw InputError(file, "already exists. Name the file to write with --out.");

    const auto study = open_study(project, job);
    const Setup setup = study->resolve(project.configuration);
    const ModelPointer model = study->model(setup, job);
    write_atomically(file, model->file_content());

    Json json = {{"file", file}, {"model", model->summary()}, {"simulated", study->is_simulated()}};
    add_setup(setup, json);
    const std::string text = fmt::format("{}\nSaved. Use it with --set {}={}\n",
                                         setup_rows(setup, model), learning.file->name, file);
    return {arguments.json ? to_output(json) : text, idle_parameter_warnings(setup)};
}

}  // namespace loopscope::cli
