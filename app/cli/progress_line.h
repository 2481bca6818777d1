#pragma once

#include "core/base/job.h"

namespace loopscope::cli {

/// Progress on standard error: one line that rewrites itself on a terminal, and a plain line every
/// few seconds in a log.
class ProgressLine {
public:
    ProgressLine();
    ~ProgressLine();

    void show(const Progress& progress);

private:
    bool on_terminal_;
    std::chrono::steady_clock::time_point last_logged_ = std::chrono::steady_clock::now();
};

}  // namespace loopscope::cli
