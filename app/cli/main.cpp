#include <fmt/format.h>
#include <malloc.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "app/cli/command_line.h"
#include "app/cli/progress_line.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope::cli {
namespace {

constexpr int kInterrupted = 130;

std::atomic<Job*> running_job = nullptr;

/// The first Ctrl-C unwinds the job, which removes what it had half written; a second one kills.
void interrupt(int signal) {
    std::signal(signal, SIG_DFL);
    if (Job* job = running_job) job->cancel();
}

Report run_with_progress(const Invocation& invocation) {
    ProgressLine line;
    Job job([&](const Progress& progress) { line.show(progress); });
    const std::unique_ptr<Job, void (*)(Job*)> registered(&job,
                                                          [](Job*) { running_job = nullptr; });
    running_job = &job;
    std::signal(SIGINT, interrupt);
    return invocation.run(job);
}

int run(const Invocation& invocation) {
    try {
        const Report report = run_with_progress(invocation);
        for (const std::string& warning : report.warnings)
            fmt::print(stderr, "warning: {}\n", warning);
        if (!(std::cout << report.text << std::flush))
            throw InputError("standard output cannot be written.");
        if (!report.unmet.empty()) throw InputError(join(report.unmet, " "));
        return 0;
    } catch (const Cancelled&) {
        return kInterrupted;
    }
}

}  // namespace
}  // namespace loopscope::cli

int main(int argc, char** argv) {
    using namespace loopscope::cli;
    // Each scan frees and takes the same large blocks, which are slow to get from the system again.
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
    CLI::App app("LiDAR place recognition: find, score and inspect a drive's loops.",
                 "loopscope-cli");
    Invocation invocation;
    declare_commands(app, invocation.arguments, invocation.command);
    return loopscope::parse_and_run(app, argc, argv, [&] { return run(invocation); });
}
