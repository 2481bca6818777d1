#include "core/detector/online_config.h"

#include <fmt/format.h>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/parameter_file.h"
#include "core/config/presets.h"
#include "core/config/user_methods.h"
#include "core/evaluation/protocol.h"
#include "core/preprocess/parameters.h"

namespace loopscope {
namespace {

const DriveFacts kOnlineFacts{.has_odometry = true, .can_accumulate = true};

ResolvedConfig online_config(const std::string& text, const fs::path& file,
                             const fs::path& folder) {
    UserConfig user_config;
    try {
        apply_parameter_text(text, file, folder, user_config);
    } catch (const ConsentNeeded&) {
        throw InputError(
            file,
            "it names Python code, and the Detector starts no other program. "
            "Choose a built-in method, or use the Detector of the Python package with trust=True.");
    }
    const ResolvedConfig config(user_config, kOnlineFacts);
    const ParameterValues& values = config.values;
    const MethodInfo& method = *config.method;
    const auto refuse_if = [&](bool is_so, const std::string& problem) {
        if (is_so) throw InputError(file, problem);
    };
    const std::string remedy =
        " Write the file with `loopscope-cli export DRIVE --parameters FILE`.";
    refuse_if(
        method.read_results != nullptr || config.is_audit(),
        "it judges results that were computed elsewhere, and cannot run online. Choose a method.");
    refuse_if(find_preset(user_config.preset).measures_scans,
              fmt::format("the preset {} needs a drive to measure.{}", user_config.preset, remedy));
    refuse_if(values[kAcceptRule] != "fixed", "it has no fixed threshold." + remedy);
    refuse_if(config.needs_model() && values[*method.model_training->file].empty() &&
                  !method.has_trainer(),
              fmt::format("it names no {}.{}",
                          method.model_training ? method.model_training->noun : "", remedy));
    refuse_if(values[kFuture] || values[kThinning] > 0,
              fmt::format(
                  "{} and {} are for evaluation only. Remove them, or the protocol that sets them.",
                  kFuture.name, kThinning.name));
    refuse_if(values[kLevelling] == "extrinsic",
              "it levels by an extrinsic, which a Detector does not have. Turn the scans upright "
              "first, and set sensor.levelling to none.");
    return config;
}

}  // namespace

ResolvedConfig load_online_config(const fs::path& parameter_file) {
    return online_config(read_text(parameter_file), parameter_file, real_folder_of(parameter_file));
}

ResolvedConfig parse_online_config(const std::string& text, const fs::path& folder) {
    return online_config(text, "the parameters", tidy_path(folder));
}

}  // namespace loopscope
