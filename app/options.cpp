#include "app/options.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "app/manual.h"
#include "core/base/disk_cache.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/parameter_file.h"
#include "core/config/presets.h"
#include "core/config/user_methods.h"
#include "core/evaluation/named_protocols.h"
#include "core/io/poses/extrinsic.h"
#include "core/io/reading.h"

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

/// False if the name is not one of the reading parameters.
bool assign_reading(std::string_view assignment, ParameterValues& reading) {
    const std::size_t equals = assignment.find('=');
    const ParameterSpec* parameter = find_reading_parameter(assignment.substr(0, equals));
    if (parameter == nullptr || equals == std::string_view::npos) return false;
    if (parameter->only_if.parameter == &kExtrinsicGiven && !reading.contains(kExtrinsicGiven))
        reading.set(kExtrinsicGiven, true);
    reading.set(*parameter, parameter->parse(assignment.substr(equals + 1)));
    return true;
}

/// `prefix` is "--" for the drive and "--map-" for the map.
std::vector<CLI::Option*> add_source_options(CLI::App& app, const std::string& prefix,
                                             SourceOptions& source) {
    const auto add = [&](const char* name, std::string& value, const char* type,
                         const std::string& help) {
        return app
            .add_option(prefix + name, value,
                        prefix == "--" ? help : fmt::format("--{} for the map", name))
            ->type_name(type);
    };
    return {add("poses", source.poses, "FILE", "The reference trajectory"),
            add("odometry", source.odometry, "FILE", "The poses that the robot itself has"),
            add("format", source.format, "NAME",
                "The layout, or the scans' format: " + join(format_names())),
            add("topic", source.topic, "NAME",
                "A bag's cloud topic, several to be joined as A,B, or one of a data set's sensors"),
            add("pose-topic", source.pose_topic, "NAME",
                "A bag's reference poses: a topic, tf:FRAME, or none"),
            add("odometry-topic", source.odometry_topic, "NAME", "A bag's odometry, likewise"),
            add("extrinsic", source.extrinsic, "FILE|NUMBERS",
                "The sensor in the frame whose poses are given, as in \"x y z roll pitch yaw\"")};
}

}  // namespace

void SourceOptions::apply_to(DriveSource& source) const {
    if (!poses.empty()) source.poses = poses;
    if (!odometry.empty()) source.odometry = odometry;
    if (!format.empty()) source.format = lower_case(format);
    if (!topic.empty()) source.topic = topic;
    if (!pose_topic.empty()) source.pose_topic = pose_topic;
    if (!odometry_topic.empty()) source.odometry_topic = odometry_topic;
    if (!extrinsic.empty()) give_extrinsic(source.reading, parse_extrinsic(extrinsic));
}

Project Options::to_project() const {
    // Loading a method needs its interpreter, so these come first.
    std::vector<std::string> others = assignments;
    std::erase_if(others, assign_python_setting);
    if (is_method_file(method)) consent_to(method);
    // Whoever chooses a built-in method need not trust the project's own.
    std::optional<NamedCode> unused;
    if (!method.empty() && !is_method_file(method) && !trusts && !may_save_project)
        unused.emplace(NamedCode::Policy::left_out);
    Project project =
        is_project_file(sequence) ? load_project(sequence) : Project{.drive = {sequence}};
    unused.reset();
    source.apply_to(project.drive);
    if (!maps.empty()) project.maps.clear();
    for (const std::string& map : maps) project.maps.push_back({map});
    if (maps.size() > 1 && !(map_source.poses + map_source.odometry).empty())
        throw UsageError(
            "--map-poses and --map-odometry name the files of one map. With several, put each "
            "one's poses.txt or odometry.txt into its folder, or name them in a project.");
    for (DriveSource& map : project.maps) {
        map_source.apply_to(map);
        for (const std::string& assignment : map_assignments) {
            if (!assign_reading(assignment, map.reading))
                throw UsageError(
                    excerpt(assignment) +
                    " does not say how a drive is read. --map-set takes the input, poses, "
                    "odometry and extrinsic parameters.");
        }
    }

    UserConfig& user_config = project.user_config;
    if (!parameter_file.empty()) apply_parameter_file(parameter_file, user_config);
    if (!method.empty()) user_config.choose_method(method);
    if (!preset.empty()) {
        const std::string& only_for = find_preset(preset).method;
        if (method.empty() && !only_for.empty()) user_config.choose_method(only_for);
        user_config.choose_preset(preset);
    }
    if (!protocol.empty()) user_config.overrides.set(kProtocolName, protocol);
    for (const std::string& assignment : others) {
        if (!assign_reading(assignment, project.drive.reading)) user_config.assign(assignment);
    }
    return project;
}

void add_drive_options(CLI::App& app, Options& options) {
    add_source_options(app, "--", options.source);
}

void add_scan_options(CLI::App& app, Options& options) {
    for (CLI::Option* option : add_source_options(app, "--", options.source)) {
        if (!option->check_lname("format") && !option->check_lname("extrinsic"))
            app.remove_option(option);
    }
}

void add_protocol_options(CLI::App& app, Options& options) {
    app.add_option("--protocol", options.protocol, "One of: " + join(kProtocolName.choices))
        ->type_name("NAME");
    auto* map =
        app.add_option("--map", options.maps,
                       "Match against this drive or merged cloud; repeat it for more sessions")
            ->type_name("SEQUENCE")
            ->allow_extra_args(false);
    add_map_source_options(app, options, map);
}

void add_map_source_options(CLI::App& app, Options& options, CLI::Option* needed) {
    std::vector<CLI::Option*> added = add_source_options(app, "--map-", options.map_source);
    added.push_back(app.add_option("--map-set", options.map_assignments, "Set how the map is read")
                        ->type_name("NAME=VALUE"));
    for (CLI::Option* option : added) {
        if (needed != nullptr) option->needs(needed);
    }
}

void add_method_options(CLI::App& app, Options& options) {
    app.add_option("--method", options.method,
                   "One of: " + names_of(all_methods()) + "; or your own FILE.py")
        ->type_name("NAME");
    app.add_option("--preset", options.preset, "One of: " + names_of(all_presets()))
        ->type_name("NAME");
    add_parameter_options(app, options);
}

void add_trust_option(CLI::App& app, Options& options) {
    app.add_flag("--trust", options.trusts,
                 "Run the Python that a project, a parameter file or a lesson names");
}

void add_parameter_options(CLI::App& app, Options& options) {
    add_trust_option(app, options);
    app.add_flag_callback("--no-cache", turn_off_disk_cache,
                          "Neither read nor write the disk cache");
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
        // For packaging; they stand apart because they need none of the required arguments.
        if (const std::string_view only = argc == 2 ? argv[1] : "";
            only == "--print-man-page" || only == "--print-completion") {
            fmt::print("{}", only == "--print-man-page" ? man_page(app) : bash_completion(app));
            return 0;
        }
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
