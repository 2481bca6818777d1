#include "core/training/trainer_process.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/base/child_process.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace loopscope::training {
namespace {

using Json = nlohmann::json;

constexpr std::string_view kProgram = "loopscope-train";
constexpr int kBadUsage = 2;

std::string dumped(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

fs::path trainer_path() {
    if (const char* named = std::getenv("LOOPSCOPE_TRAINER"); named != nullptr) return named;
    std::error_code ignored;
    return fs::read_symlink("/proc/self/exe", ignored).parent_path() / kProgram;
}

std::vector<std::string> command_of(const TrainingRequest& request) {
    const Project& project = request.project;
    const UserConfig& user_config = project.user_config;
    std::vector<std::string> words = {trainer_path()};
    const auto add = [&](const std::string& option, const std::string& value) {
        if (!value.empty()) words.insert(words.end(), {option, value});
    };
    add("--out", tidy_path(request.out));
    const auto add_source = [&](const std::string& prefix, const DriveSource& source) {
        add(prefix + "poses", source.poses);
        add(prefix + "odometry", source.odometry);
        add(prefix + "format", source.format);
        add(prefix + "topic", source.topic);
        add(prefix + "pose-topic", source.pose_topic);
        add(prefix + "odometry-topic", source.odometry_topic);
        for (const auto& [name, value] : source.reading.entries())
            add(prefix + "set", name + "=" + to_text(value));
    };
    add_source("--", project.drive);
    for (const DriveSource& map : project.maps) add("--map", map.path);
    if (project.maps.size() == 1) add_source("--map-", project.maps[0]);
    add("--preset", user_config.preset);
    for (const auto& [name, value] : user_config.overrides.entries())
        add("--set", name + "=" + to_text(value));
    if (request.resume) words.emplace_back("--resume");
    words.insert(words.end(), {"--threads", std::to_string(request.threads)});
    if (!project.drive.path.empty()) words.insert(words.end(), {"--", project.drive.path});
    return words;
}

/// False if the line is not one of the trainer's messages.
bool deliver(const std::string& line, const TrainingListener& listener, Job& job) {
    const Json json = Json::parse(line, nullptr, false);
    if (!json.is_object()) return false;
    const auto number = [&](const char* key) {
        return json.contains(key) ? std::optional(json[key].get<double>()) : std::nullopt;
    };
    if (json.contains("activity")) job.report({json["activity"], json["done"], json["total"]});
    if (json.contains("warning")) listener.on_warning(json["warning"]);
    if (json.contains("step"))
        listener.on_point({json["step"], number("loss"), number("recall_at_1"),
                           json.value("yaw_error_deg", 0.0)});
    return true;
}

}  // namespace

std::string to_line(const TrainingPoint& point) {
    Json json = {{"step", point.step}};
    if (point.loss) json["loss"] = *point.loss;
    if (point.recall_at_1)
        json.update({{"recall_at_1", *point.recall_at_1}, {"yaw_error_deg", point.yaw_error_deg}});
    return dumped(json);
}

std::string to_line(const Progress& progress) {
    return dumped(
        {{"activity", progress.activity}, {"done", progress.done}, {"total", progress.total}});
}

std::string warning_line(const std::string& text) {
    return dumped({{"warning", text}});
}

std::string missing_trainer_advice() {
    std::error_code ignored;
    if (fs::exists(trainer_path(), ignored)) return {};
    return fmt::format(
        "The trainer, {}, is not installed. In Loopscope's source folder, run `./run trainer`, "
        "which downloads LibTorch and builds it. "
        "The portable bundle does not have it. With the Debian packages, install {}. If it is "
        "elsewhere, set LOOPSCOPE_TRAINER to its "
        "path.",
        trainer_path().string(), kProgram);
}

fs::path checkpoint_of(const fs::path& weights_file) {
    return weights_file.string() + ".checkpoint";
}

void run_trainer(const TrainingRequest& request, const TrainingListener& listener, Job& job) {
    if (const std::string advice = missing_trainer_advice(); !advice.empty())
        throw InputError(advice);
    std::string complaint;
    // OpenMP's threads spin while they wait by default, which slows training many times over on a
    // busy machine.
    const int code = run_child(command_of(request), {"OMP_WAIT_POLICY=passive"}, job,
                               [&](const std::string& line) {
                                   if (!deliver(line, listener, job)) complaint += line + ' ';
                               });
    if (const std::string prefix = std::string(kProgram) + ": "; complaint.starts_with(prefix))
        complaint.erase(0, prefix.size());
    if (code == 0 || code < 0) job.throw_if_cancelled();
    if (code == 0) return;
    if (code == kBadUsage) throw UsageError(std::string(trim(complaint)));
    if (code > 0) throw InputError(std::string(trim(complaint)));
    throw InputError(fmt::format(
        "The trainer was ended by signal {}, perhaps for lack of memory. {}{}", -code, complaint,
        fs::exists(checkpoint_of(request.out)) ? "Resume it from its last checkpoint."
                                               : "It had saved nothing yet."));
}

}  // namespace loopscope::training
