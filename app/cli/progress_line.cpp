#include "app/cli/progress_line.h"

#include <fmt/format.h>
#include <unistd.h>

namespace loopscope::cli {

constexpr std::chrono::seconds kLogInterval{2};
constexpr const char* kClearLine = "\r\x1B[K";

ProgressLine::ProgressLine() : on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
    if (on_terminal_) std::fputs(kClearLine, stderr);
}

void ProgressLine::show(const Progress& progress) {
    const std::string line = progress.text();
    if (on_terminal_) {
        fmt::print(stderr, "{}{}", kClearLine, line);
    } else if (const auto now = std::chrono::steady_clock::now();
               now - last_logged_ > kLogInterval) {
        last_logged_ = now;
        fmt::print(stderr, "{}\n", line);
    }
}

}  // namespace loopscope::cli
