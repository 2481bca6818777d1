#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/base/job.h"

namespace loopscope {

/// Runs a program, with no shell, and hands over each line of its output and its errors. Cancelling
/// the job sends it SIGTERM. Gives its exit code, or minus the signal that ended it. Throws
/// InputError if it cannot start.
/// `default_variables`, each NAME=VALUE, apply where the environment does not set them.
int run_child(const std::vector<std::string>& command,
              const std::vector<std::string>& default_variables, const Job& job,
              const std::function<void(const std::string&)>& on_line);

}  // namespace loopscope
