#pragma once

#include <sys/types.h>

#include <functional>
#include <string>
#include <vector>

#include "core/base/job.h"

namespace loopscope {

enum class ChildGroup {
    shared,
    own  // It reads no input, gets no Ctrl-C, and can be killed with all that it started.
};

/// Starts a program, with no shell. A name without a folder is looked for on the path. Each pair
/// gives the child a copy of a descriptor under a number. Throws InputError if it cannot start.
pid_t start_child(std::vector<std::string> command, std::vector<std::string> default_variables,
                  const std::vector<std::pair<int, int>>& descriptors, ChildGroup group);

/// Returns the exit code, or minus the signal that ended it.
int wait_for_child(pid_t child);

/// Runs a program, with no shell, and hands over each line of its output and its errors. Cancelling
/// the job sends it SIGTERM. Gives its exit code, or minus the signal that ended it. Throws
/// InputError if it cannot start.
/// `default_variables`, each NAME=VALUE, apply where the environment does not set them.
int run_child(const std::vector<std::string>& command,
              const std::vector<std::string>& default_variables, const Job& job,
              const std::function<void(const std::string&)>& on_line);

}  // namespace loopscope
