#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/base/job.h"

namespace loopscope {

/// Runs a program, with no shell, and hands over each line of its output and its errors. Cancelling
/// the job sends it SIGTERM. Gives its exit code, or minus the signal that ended it. Throws
/// InputError if it cannot start.
int run_child(const std::vector<std::string>& command, const Job& job,
              const std::function<void(const std::string&)>& on_line);

}  // namespace loopscope
