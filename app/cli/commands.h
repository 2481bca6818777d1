#pragma once

#include <map>
#include <optional>

#include "app/options.h"
#include "core/base/job.h"
#include "core/check/checked_study.h"
#include "core/export/cloud_file.h"

namespace loopscope::cli {

struct TuneArguments {
    std::vector<std::string> sequences;
    std::vector<std::string> held_out;
    std::vector<std::string> varied;
    int trials = 40;
    int seed = 1;
    std::string shard;
    bool merge = false;
    std::string table_file;
};

struct LabArguments {
    std::vector<std::string> methods;
    std::optional<int> scan;
    std::string swept;
    bool offsets = false;
    std::optional<double> from;
    std::optional<double> to;
    std::optional<double> span_m;
    std::optional<int> steps;
    std::vector<std::string> held;
    std::string lesson_file;
};

struct Arguments {
    Options options;
    bool json = false;
    int threads = 0;

    /// The Python package puts in a function that keeps the Study between commands.
    std::function<std::shared_ptr<Study>(const Project&, Job&)> open_study = open_checked_study;

    bool markdown = false;  // methods

    std::string matches_file;  // eval
    std::vector<std::string> requirements;

    std::string out_file;  // tune, report, invariance, robustness
    TuneArguments tune;
    LabArguments lab;

    std::string query_scan;  // pair, locate
    std::string map_scan;
    bool refine = false;
    std::string image_folder;

    std::optional<int> query;  // explain

    std::string loops_file;  // export
    bool all_loops = false;
    std::string trajectory_file;
    std::string reference_file;
    std::string cloud_file;
    std::string grid_file;
    CloudFileOptions cloud;
    bool for_each_session = false;
    bool in_given_frames = false;
    std::string graph_reader = "g2o";
    std::string scan_odometry_file;
    std::string parameters_file;
    std::string detector_map_file;
    std::map<std::string, std::string> system_files;

    std::string model_file;  // train
    bool resume = false;

    std::vector<std::string> contenders;  // compare, robustness
    bool thinning = false;

    std::vector<std::string> disturbances;  // robustness
    std::vector<double> steps;
    std::string plot_file;

    std::string paper;  // experiment

    std::string output_folder;  // simulate
    std::string scene_file;
    std::string drive;
    std::string sensor;
    std::optional<int> seed;
};

/// What a command has to say: `text` for standard output and warnings for standard error.
struct Report {
    std::string text;
    std::vector<std::string> warnings;
    std::vector<std::string> unmet;  // requirements, which make the command fail
};

/// Those that --with names, or else the project's, or else every method.
std::vector<UserConfig> contenders_of(const Arguments& arguments, const Project& project);

/// The first of tune's or validate's drives, with all the others in its list.
Project project_of_drives(const Arguments& arguments);

Report run_methods(const Arguments& arguments, Job& job);
Report run_info(const Arguments& arguments, Job& job);
Report run_eval(const Arguments& arguments, Job& job);
Report run_pair(const Arguments& arguments, Job& job);
Report run_locate(const Arguments& arguments, Job& job);
Report run_explain(const Arguments& arguments, Job& job);
Report run_export(const Arguments& arguments, Job& job);
Report run_compare(const Arguments& arguments, Job& job);
Report run_robustness(const Arguments& arguments, Job& job);
Report run_experiment(const Arguments& arguments, Job& job);
Report run_train(const Arguments& arguments, Job& job);
Report run_tune(const Arguments& arguments, Job& job);
Report run_validate(const Arguments& arguments, Job& job);
Report run_report(const Arguments& arguments, Job& job);
Report run_invariance(const Arguments& arguments, Job& job);
Report run_lesson(const Arguments& arguments, Job& job);
Report run_simulate(const Arguments& arguments, Job& job);

}  // namespace loopscope::cli
