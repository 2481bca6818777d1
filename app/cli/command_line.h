#pragma once

#include "app/cli/commands.h"

namespace loopscope::cli {

using Command = std::function<Report(const Arguments&, Job&)>;

/// Parsing then fills in the arguments and the command.
void declare_commands(CLI::App& app, Arguments& arguments, Command& chosen);

struct Invocation {
    Command command;
    Arguments arguments;

    Report run(Job& job) const;
};

/// Takes the words after the program's name. Throws UsageError.
Invocation parse_command(std::vector<std::string> words);

}  // namespace loopscope::cli
