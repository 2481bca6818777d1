#include <malloc.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "app/options.h"
#include "app/train/torch_learner.h"
#include "core/base/error.h"

namespace loopscope::training {
namespace {

Job* running_job = nullptr;

/// Whoever started the trainer has asked it to stop, or has gone.
void stop(int /*signal*/) {
    running_job->cancel();
}

void say(const std::string& line) {
    std::cout << line << std::flush;
}

int run(const Options& options, TrainingRequest request) {
    request.project = options.to_project();
    static Job job([](const Progress& progress) { say(to_line(progress)); });
    running_job = &job;
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) std::signal(signal, stop);
    // Each step frees and takes the same large blocks, which are slow to get from the system again.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
    limit_torch_threads(request.threads);

    const TrainingListener listener{[](const TrainingPoint& point) { say(to_line(point)); },
                                    [](const std::string& text) { say(warning_line(text)); }};
    const auto make_learner = [](const Checkpoint& start, const ParameterValues& settings) {
        return std::make_unique<TorchLearner>(start, settings);
    };
    try {
        with_threads(request.threads, [&] { train(request, make_learner, listener, job); });
    } catch (const Cancelled&) {
        say(warning_line("It was stopped before the first step, so nothing was saved."));
    }
    return 0;
}

}  // namespace
}  // namespace loopscope::training

int main(int argc, char** argv) {
    using namespace loopscope;
    CLI::App app(
        "Trains DiSCO, and reports in JSON lines. `loopscope-cli train` and the window start it.",
        "loopscope-train");
    Options options{.method = "disco"};
    training::TrainingRequest request;
    app.add_option("SEQUENCE", options.sequence, "A drive's folder, a project, or `sample`");
    app.add_option("--out", request.out, "The weights file")->required();
    app.add_flag("--resume", request.resume, "Go on from its checkpoint");
    app.add_option("--threads", request.threads, "Threads to use; 0 for all cores")
        ->check(CLI::Range(0, 1024));
    app.add_option("--preset", options.preset, "auto or paper");
    add_drive_options(app, options);
    add_protocol_options(app, options);
    add_parameter_options(app, options);
    return parse_and_run(app, argc, argv, [&] { return training::run(options, request); });
}
