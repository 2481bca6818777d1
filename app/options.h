#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/study/project.h"

namespace CLI {
class App;
}

namespace loopscope {

/// The options that the window and the command line share, as typed.
struct Options {
    std::string sequence;
    std::string poses;
    std::string format;
    std::string map;
    std::string map_poses;
    std::string method;
    std::string preset;
    std::string protocol;
    std::string parameter_file;
    std::vector<std::string> assignments;

    /// A project file's content if `sequence` names one; then --params, and the other options last.
    Project to_project() const;
};

void add_drive_options(CLI::App& app, Options& options);
void add_protocol_options(CLI::App& app, Options& options);
void add_method_options(CLI::App& app, Options& options);
void add_parameter_options(CLI::App& app, Options& options);

/// Parses the arguments, runs `work`, and turns errors into a message and an exit code: 1 for bad
/// input and 2 for bad usage.
int parse_and_run(CLI::App& app, int argc, char** argv, const std::function<int()>& work);

}  // namespace loopscope
