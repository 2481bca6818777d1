#pragma once

#include <functional>
#include <optional>

#include "core/base/job.h"
#include "core/project/project.h"

namespace loopscope::training {

// LibTorch loads Qt 5, so it lives in a program of its own, loopscope-train. That writes one JSON
// line for each message.

/// The mean loss since the last point, or the result of a validation.
struct TrainingPoint {
    int step = 0;
    std::optional<double> loss;
    std::optional<double> recall_at_1;
    double yaw_error_deg = 0;
};

std::string to_line(const TrainingPoint& point);
std::string to_line(const Progress& progress);
std::string warning_line(const std::string& text);

/// Says how to get the trainer. The text is empty if it is installed.
std::string missing_trainer_advice();

std::filesystem::path checkpoint_of(const std::filesystem::path& weights_file);

struct TrainingRequest {
    Project project;
    std::filesystem::path out;
    bool resume = false;
    int threads = 0;  // 0 for all cores
};

struct TrainingListener {
    std::function<void(const TrainingPoint&)> on_point;
    std::function<void(const std::string&)> on_warning;
};

/// Runs the trainer, and waits for it. Cancelling the job has it finish its step, save and end;
/// then this throws Cancelled. Throws InputError or UsageError with the trainer's own message.
void run_trainer(const TrainingRequest& request, const TrainingListener& listener, Job& job);

}  // namespace loopscope::training
