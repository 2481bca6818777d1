#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/project/project.h"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace loopscope {

/// How to read one drive, as typed.
struct SourceOptions {
    std::string poses;
    std::string odometry;
    std::string format;
    std::string topic;
    std::string pose_topic;
    std::string odometry_topic;
    std::string extrinsic;

    void apply_to(DriveSource& source) const;
};

/// The options that the window and the command line share, as typed.
struct Options {
    std::string sequence;
    SourceOptions source;
    std::vector<std::string> maps;
    SourceOptions map_source;  // These two apply to each of the maps.
    std::vector<std::string> map_assignments;
    std::string method;
    std::string preset;
    std::string protocol;
    std::string parameter_file;
    std::vector<std::string> assignments;
    bool trusts = false;            // Code that the files name may run.
    bool may_save_project = false;  // Then no part of the project may be left out.

    /// A project file's content if `sequence` names one; then --params, and the other options last.
    Project to_project() const;
};

void add_drive_options(CLI::App& app, Options& options);
void add_scan_options(CLI::App& app, Options& options);
void add_map_source_options(CLI::App& app, Options& options, CLI::Option* needed = nullptr);
void add_protocol_options(CLI::App& app, Options& options);
void add_method_options(CLI::App& app, Options& options);
void add_trust_option(CLI::App& app, Options& options);
void add_parameter_options(CLI::App& app, Options& options);

/// Parses the arguments, runs `work`, and turns errors into a message and an exit code: 1 for bad
/// input and 2 for bad usage.
int parse_and_run(CLI::App& app, int argc, char** argv, const std::function<int()>& work);

}  // namespace loopscope
