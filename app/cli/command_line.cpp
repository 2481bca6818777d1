#include "app/cli/command_line.h"

#include <CLI/CLI.hpp>

#include "core/base/text.h"
#include "core/config/user_methods.h"
#include "core/export/system_settings.h"
#include "core/lab/parameters.h"
#include "core/lab/robustness.h"

namespace loopscope::cli {
namespace {

void declare_sequence(CLI::App& app, Options& options) {
    app.add_option("SEQUENCE", options.sequence, "A drive's folder, a bag, a project, or `sample`")
        ->required();
    add_drive_options(app, options);
}

void declare_pair(CLI::App& pair, Arguments& arguments) {
    pair.add_option("QUERY_SCAN", arguments.query_scan, "The scan to place")->required();
    pair.add_option("MAP_SCAN", arguments.map_scan, "The scan in whose frame the pose is given")
        ->required();
    pair.add_flag("--refine", arguments.refine, "Refine the pose with 3-D ICP");
    pair.add_option("--images", arguments.image_folder, "Write the method's images as PNG")
        ->type_name("DIR");
    add_scan_options(pair, arguments.options);
    add_method_options(pair, arguments.options);
}

void declare_locate(CLI::App& locate, Arguments& arguments) {
    locate.add_option("SCAN", arguments.query_scan, "The scan to place")->required();
    locate.add_option("MAP", arguments.options.maps, "A merged cloud, or one or more drives")
        ->required();
    add_scan_options(locate, arguments.options);
    add_map_source_options(locate, arguments.options);
    add_method_options(locate, arguments.options);
}

void declare_contenders(CLI::App& app, Arguments& arguments, const std::string& by_default) {
    app.add_option("--with", arguments.contenders,
                   "Methods or parameter files; " + by_default + " by default")
        ->type_name("NAME|FILE.py|FILE.toml");
    add_protocol_options(app, arguments.options);
    add_method_options(app, arguments.options);
    app.remove_option(app.get_option("--method"));
}

void declare_compare(CLI::App& compare, Arguments& arguments) {
    compare.add_flag("--thinning", arguments.thinning, "Also thin the map to 10, 20, 50 and 100 m");
    declare_contenders(compare, arguments, "every method");
}

void declare_robustness(CLI::App& app, Arguments& arguments) {
    declare_sequence(app, arguments.options);
    std::vector<std::string> names;
    for (const lab::Disturbance& disturbance : lab::all_disturbances())
        names.push_back(disturbance.name);
    app.add_option("--sweep", arguments.disturbances, "One or more of: " + join(names))
        ->type_name("NAME")
        ->required();
    app.add_option("--values", arguments.steps, "The values to try, in place of the usual ones")
        ->type_name("NUMBER");
    app.add_option("--out", arguments.out_file, "Write the figures")->type_name("FILE.csv");
    app.add_option("--plot", arguments.plot_file, "Write the plots")->type_name("FILE.svg");
    declare_contenders(app, arguments, "the six main methods");
}

void declare_experiment(CLI::App& app, Arguments& arguments) {
    app.add_option("PAPER", arguments.paper, "fresco, ring, bvmatch, disco or stereo")->required();
    declare_sequence(app, arguments.options);
    add_protocol_options(app, arguments.options);
    add_method_options(app, arguments.options);
    for (const char* flag : {"--method", "--params"}) app.remove_option(app.get_option(flag));
}

void declare_train(CLI::App& train, Arguments& arguments) {
    Options& options = arguments.options;
    train.add_option(
        "SEQUENCE", options.sequence,
        "A drive's folder, a project, or `sample`; a network can do with train.towns alone");
    train
        .add_option("--out", arguments.model_file,
                    "Where to save it; METHOD-network.safetensors or METHOD-vocabulary.safetensors "
                    "by default")
        ->type_name("FILE");
    train.add_flag("--resume", arguments.resume,
                   "Go on from the checkpoint of a network's training");
    add_drive_options(train, options);
    add_protocol_options(train, options);
    train.remove_option(train.get_option("--protocol"));
    add_method_options(train, options);
}

void declare_tune(CLI::App& app, Arguments& arguments) {
    TuneArguments& tune = arguments.tune;
    app.add_option("SEQUENCE", tune.sequences, "The drives to tune on")->required();
    app.add_option("--out", arguments.out_file,
                   "The parameter file to write; trials are kept in FILE.toml.trials")
        ->type_name("FILE.toml")
        ->required();
    app.add_option("--trials", tune.trials,
                   "How many settings to try, the start included; 40 by default")
        ->check(CLI::Range(1, 1'000'000));
    app.add_option("--holdout,--held-out", tune.held_out,
                   "Drives to check the gain on; every other stretch of road by default")
        ->type_name("SEQUENCE");
    app.add_option("--vary", tune.varied, "What to search; the method's parameters by default")
        ->type_name("NAME[=LOW:HIGH|=A,B,C]");
    app.add_option("--seed", tune.seed, "Picks other trials")->check(CLI::NonNegativeNumber);
    app.add_option("--table", tune.table_file, "Write every trial")->type_name("FILE.csv");
    auto* shard = app.add_option("--shard", tune.shard, "Run only this share of the trials")
                      ->type_name("I/N");
    app.add_flag("--merge", tune.merge, "Conclude from the shards' trials")->excludes(shard);
    add_drive_options(app, arguments.options);
    add_protocol_options(app, arguments.options);
    add_method_options(app, arguments.options);
}

void declare_validate(CLI::App& app, Arguments& arguments) {
    app.add_option("SEQUENCE", arguments.tune.sequences,
                   "The drives that place the threshold, or a project with a list of drives")
        ->required();
    app.add_option("--holdout,--held-out", arguments.tune.held_out, "Drives that only check it")
        ->type_name("SEQUENCE");
    app.add_option("--out", arguments.out_file, "Write the frozen setting as a parameter file")
        ->type_name("FILE.toml");
    add_drive_options(app, arguments.options);
    add_protocol_options(app, arguments.options);
    add_method_options(app, arguments.options);
}

void declare_export(CLI::App& app, Arguments& arguments) {
    app.add_option("--loops", arguments.loops_file,
                   "The accepted loops that are confirmed, and those labelled true")
        ->type_name("FILE.g2o|.csv");
    app.add_flag("--all-loops", arguments.all_loops,
                 "In a CSV file, also write the ambiguous and rejected loops, marked as such");
    app.add_option("--weights-for", arguments.graph_reader,
                   "Whose rotation weights a .g2o file gets")
        ->check(CLI::IsMember({"g2o", "gtsam", "ceres"}, CLI::ignore_case))
        ->needs("--loops");
    app.add_flag("--given-frames", arguments.in_given_frames,
                 "Write trajectories in the axes that the poses were given in");
    app.add_option("--reference", arguments.reference_file,
                   "The estimated reference of a drive without ground truth")
        ->type_name("FILE.tum|.kitti");
    app.add_option("--scan-odometry", arguments.scan_odometry_file,
                   "The odometry that was estimated from the scans")
        ->type_name("FILE.tum|.kitti");
    app.add_option("--trajectory", arguments.trajectory_file,
                   "The odometry, corrected by the confirmed loops")
        ->type_name("FILE.tum|.kitti");
    app.add_flag("--each-session", arguments.for_each_session,
                 "Also write each session's own trajectory, as FILE-1, FILE-2 and so on");
    app.add_option("--grid", arguments.grid_file,
                   "A 2-D LiDAR's occupancy grid for ROS's map server, with its image beside it")
        ->type_name("FILE.yaml");
    app.add_option("--cloud", arguments.cloud_file,
                   "All scans, merged under the corrected trajectory, or else the reference poses")
        ->type_name("FILE.pcd|.ply");
    app.add_option("--cloud-voxel", arguments.cloud.voxel_m, "The cloud's voxel size")
        ->type_name("METRES")
        ->check(CLI::Range(0.01, 10.0))
        ->needs("--cloud");
    app.add_flag("--cloud-doubles", arguments.cloud.has_doubles,
                 "Write its coordinates as doubles, with no origin taken off")
        ->needs("--cloud");
    app.add_option("--parameters", arguments.parameters_file,
                   "The parameters with every value resolved, for the Detector")
        ->type_name("FILE.toml");
    app.add_option("--detector-map", arguments.detector_map_file,
                   "The virtual scans of a merged cloud, as a map for the Detector")
        ->type_name("FILE");
    for (const SlamSystem& system : kSlamSystems)
        app.add_option("--" + system.name, arguments.system_files[system.name],
                       "The settings under " + system.title + "'s names")
            ->type_name("FILE");
}

void declare_simulate(CLI::App& simulate, Arguments& arguments) {
    simulate.add_option("FOLDER", arguments.output_folder, "A new or empty folder")->required();
    simulate.add_option("--scene", arguments.scene_file, "A scene; the sample town by default")
        ->type_name("FILE.toml");
    simulate
        .add_option("--drive", arguments.drive,
                    "One of the scene's drives: summer, winter, second-session, stereo or "
                    "stereo-winter in the sample")
        ->type_name("NAME");
    simulate
        .add_option("--sensor", arguments.sensor,
                    "One of the scene's sensors: 16-beam, 32-beam, 64-beam, narrow-view or stereo "
                    "in the sample")
        ->type_name("NAME");
    simulate
        .add_option("--seed", arguments.seed, "Changes the parked cars, the leaves and the noise")
        ->check(CLI::NonNegativeNumber);
}

void declare_invariance(CLI::App& app, Arguments& arguments) {
    LabArguments& given = arguments.lab;
    app.add_option("PATH", arguments.options.sequence,
                   "A drive or a scan; the simulated town by default");
    app.add_option("--scan", given.scan, "Where the first sensor stands")
        ->check(CLI::NonNegativeNumber);
    app.add_option("--with", given.methods,
                   "Up to three methods, each perhaps with settings of its own")
        ->type_name("'METHOD [NAME=VALUE ...]'");
    auto* offsets = app.add_flag("--offsets", given.offsets, "Map x and y offsets");
    app.add_option("--sweep", given.swept, "One of: " + join(lab::kSwept.choices))
        ->type_name("NAME")
        ->excludes(offsets);
    app.add_option("--from", given.from, "The sweep's first value")->excludes(offsets);
    app.add_option("--to", given.to, "Its last value")->excludes(offsets);
    app.add_option("--span", given.span_m, "The greatest offset in metres; 12 by default");
    app.add_option("--steps", given.steps, "Along each axis")->check(CLI::Range(2, 1001));
    app.add_option("--hold", given.held, "Other disturbances")->type_name("NAME=VALUE");
    app.add_option("--out", arguments.out_file, "Standard output by default")
        ->type_name("FILE.csv");
    add_drive_options(app, arguments.options);
    add_method_options(app, arguments.options);
    app.remove_option(app.get_option("--method"));
}

void declare_lesson(CLI::App& app, Arguments& arguments) {
    app.add_option("FILE", arguments.lab.lesson_file, "A lesson in Markdown")->required();
    app.add_option("SEQUENCE", arguments.options.sequence,
                   "For steps whose world is the open drive");
    add_trust_option(app, arguments.options);
    app.add_option("--set", arguments.options.assignments, "Set python.interpreter")
        ->type_name("NAME=VALUE");
}

void declare_info(CLI::App& info, Options& options) {
    info.add_option("PATH", options.sequence,
                    "A scan, a trajectory, a drive's folder, a bag, a project, or `sample`")
        ->required();
    add_drive_options(info, options);
    info.add_option("--protocol", options.protocol, "The rule by which revisits are counted")
        ->type_name("NAME");
    add_method_options(info, options);
}

void declare_methods(CLI::App& app, Arguments& arguments) {
    app.add_flag("--markdown", arguments.markdown, "Print the manual's page of parameters")
        ->excludes("--json");
    app.add_option("--method", arguments.options.method, "List this method of your own too")
        ->type_name("FILE.py");
    app.add_option("--set", arguments.options.assignments, "Set python.interpreter")
        ->type_name("NAME=VALUE");
}

void declare_eval(CLI::App& eval, Arguments& arguments) {
    eval.add_option("--matches", arguments.matches_file, "Write each query's best match")
        ->type_name("FILE.csv");
    eval.add_option("--require", arguments.requirements, "Fail unless this holds")
        ->type_name("'FIGURE>=BOUND'");
}

}  // namespace

void declare_commands(CLI::App& app, Arguments& arguments, Command& chosen) {
    app.require_subcommand(1);
    Options& options = arguments.options;
    const auto add = [&](const char* name, const char* help,
                         Report (*command)(const Arguments&, Job&)) -> CLI::App& {
        CLI::App* sub =
            app.add_subcommand(name, help)->callback([&chosen, command] { chosen = command; });
        sub->add_flag("--json", arguments.json, "Print JSON");
        if (command != run_methods) {
            sub->add_option("--threads", arguments.threads, "Threads to use; all cores by default")
                ->check(CLI::Range(1, 1024));
        }
        return *sub;
    };
    declare_methods(add("methods", "List the methods and their parameters", run_methods),
                    arguments);

    declare_info(add("info", "Say what a scan or a drive holds, and check it", run_info), options);

    CLI::App& eval = add("eval", "Find a drive's loop closures and score them", run_eval);
    declare_sequence(eval, options);
    declare_eval(eval, arguments);

    CLI::App& explain =
        add("explain", "Say why each loop was missed, false or misplaced", run_explain);
    declare_sequence(explain, options);
    explain.add_option("--query", arguments.query, "Only this keyframe, with remedies")
        ->check(CLI::NonNegativeNumber);

    CLI::App& exports = add(
        "export", "Write the loops, the corrected odometry, or the setting to deploy", run_export);
    declare_sequence(exports, options);
    declare_export(exports, arguments);

    CLI::App& report = add("report", "Write a run as one HTML page", run_report);
    declare_sequence(report, options);
    report.add_option("--out", arguments.out_file, "report.html by default")
        ->type_name("FILE.html");
    for (CLI::App* sub : {&eval, &explain, &exports, &report}) {
        add_protocol_options(*sub, options);
        add_method_options(*sub, options);
    }

    CLI::App& compare =
        add("compare", "Score several methods or settings under one protocol", run_compare);
    declare_sequence(compare, options);
    declare_compare(compare, arguments);

    declare_robustness(add("robustness", "Disturb all queries, and measure recall and pose success",
                           run_robustness),
                       arguments);
    declare_experiment(add("experiment", "Run a paper's protocol and methods, and print its tables",
                           run_experiment),
                       arguments);
    declare_tune(
        add("tune", "Search for better parameters, and check them on held-out data", run_tune),
        arguments);
    declare_validate(add("validate", "Check one threshold on several drives", run_validate),
                     arguments);
    declare_train(add("train", "Train a method's network, or learn its vocabulary", run_train),
                  arguments);
    declare_pair(add("pair", "Compare and align two scans", run_pair), arguments);
    declare_locate(add("locate", "Find one scan in a merged cloud or a drive", run_locate),
                   arguments);
    declare_invariance(
        add("invariance", "Move or degrade a sensor, and tabulate distances and pose errors",
            run_invariance),
        arguments);
    declare_lesson(add("lesson", "Play a lesson, and check its claims", run_lesson), arguments);
    declare_simulate(add("simulate", "Write a simulated drive", run_simulate), arguments);
}

Invocation parse_command(std::vector<std::string> words) {
    CLI::App app;
    Invocation invocation;
    declare_commands(app, invocation.arguments, invocation.command);
    std::ranges::reverse(words);
    try {
        app.parse(words);
    } catch (const CLI::ParseError& error) {
        throw UsageError(error.what());
    }
    return invocation;
}

Report Invocation::run(Job& job) const {
    Report report;
    with_threads(arguments.threads, [&] {
        const Job::OnThisThread current(job);
        const NamedCode named(arguments.options.trusts ? NamedCode::Policy::trusted
                                                       : NamedCode::Policy::needs_consent);
        report = command(arguments, job);
    });
    return report;
}

}  // namespace loopscope::cli
