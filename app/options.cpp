#include "app/options.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/evaluation/named_protocols.h"
#include "core/io/layout.h"
#include "core/methods/registry.h"
#include "core/study/parameter_file.h"
#include "core/study/presets.h"

namespace loopscope {
namespace {

constexpr int kBadInput = 1;
constexpr int kBadUsage = 2;

template <typename Named>
std::string names_of(const std::vector<Named>& items) {
    std::vector<std::string> names;
    names.reserve(items.size());
    for (const Named& item : items) names.push_back(item.name);
    return join(names);
}

}  // namespace

Project Options::to_project() const {
    Project project =
        is_project_file(sequence) ? load_project(sequence) : Project{.drive = {sequence}};
    if (!poses.empty()) project.drive.poses = poses;
    if (!format.empty()) project.drive.format = format;
    if (!map.empty()) project.map = DriveSource{map, map_poses};

    Configuration& configuration = project.configuration;
    if (!parameter_file.empty()) apply_parameter_file(parameter_file, configuration);
    if (!method.empty()) configuration.choose_method(method);
    if (!preset.empty()) {
        const std::string& only_for = find_preset(preset).method;
        if (method.empty() && !only_for.empty()) configuration.choose_method(only_for);
        configuration.choose_preset(preset);
    }
    if (!protocol.empty()) configuration.overrides.set(kProtocolName, protocol);
    for (const std::string& assignment : assignments) configuration.assign(assignment);
    return project;
}

void add_drive_options(CLI::App& app, Options& options) {
    app.add_option("--poses", options.poses, "The reference trajectory, KITTI or TUM")
        ->type_name("FILE");
    app.add_option("--format", options.format, "The folder's layout: " + names_of(kLayouts))
        ->type_name("NAME");
}

void add_protocol_options(CLI::App& app, Options& options) {
    app.add_option("--protocol", options.protocol, "One of: " + join(kProtocolName.choices))
        ->type_name("NAME");
    auto* map =
        app.add_option("--map", options.map, "Match against this drive")->type_name("SEQUENCE");
    app.add_option("--map-poses", options.map_poses, "The map drive's trajectory")
        ->type_name("FILE")
        ->needs(map);
}

void add_method_options(CLI::App& app, Options& options) {
    app.add_option("--method", options.method, "One of: " + names_of(all_methods()))
        ->type_name("NAME");
    app.add_option("--preset", options.preset, "One of: " + names_of(all_presets()))
        ->type_name("NAME");
    add_parameter_options(app, options);
}

void add_parameter_options(CLI::App& app, Options& options) {
    app.add_option("--params", options.parameter_file, "A parameter file")->type_name("FILE.toml");
    app.add_option("--set", options.assignments, "Set parameters")->type_name("NAME=VALUE");
}

int parse_and_run(CLI::App& app, int argc, char** argv, const std::function<int()>& work) {
    const auto fail = [&](const std::exception& error, int code) {
        fmt::print(stderr, "{}: {}\n", app.get_name(), error.what());
        return code;
    };
    try {
        app.set_version_flag("--version", "Loopscope " LOOPSCOPE_VERSION);
        app.parse(argc, argv);
        return work();
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : kBadUsage;
    } catch (const UsageError& error) {
        return fail(error, kBadUsage);
    } catch (const std::exception& error) {
        return fail(error, kBadInput);
    }
}

}  // namespace loopscope
