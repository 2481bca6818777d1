#include "core/training/examples.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/config/training_parameters.h"
#include "core/methods/disco/parameters.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"
#include "core/project/open_drive.h"
#include "core/simulation/random_town.h"
#include "core/simulation/simulator.h"

namespace loopscope::training {
namespace {

// All examples stay in memory.
constexpr double kSpacingM = 0.5;
constexpr std::size_t kMostScansOfADrive = 4000;
constexpr double kVoxelShare = 1.0 / 40;  // of the ceiling: half a layer

Example example_of(const PreparedScan& scan, const Pose& T_world_sensor, int world,
                   const ParameterValues& values) {
    const disco::InputGrid grid = disco::input_grid(values);
    Cloud points = disco::standing_points(scan, values[kSensorHeight], grid.kind);
    if (grid.kind != disco::InputKind::density)
        points = voxel_filter(points, kVoxelShare * grid.ceiling_m);
    return {std::move(points), to_planar(T_world_sensor * scan.T_level_sensor.inverse()), world,
            grid};
}

void add_drive(const Drive& drive, const ParameterValues& values, Examples& examples, Job& job) {
    if (drive.ground_truth.empty())
        throw InputError(drive.name,
                         "has no reference poses, and training needs them to tell which scans show "
                         "one place. Name them with --poses.");
    const std::vector<int> scans = select_keyframes(drive.ground_truth.poses, kSpacingM);
    std::vector<Example> read(std::min(scans.size(), kMostScansOfADrive));
    std::vector<std::string> failures(read.size());
    ScanSource source(drive);
    job.for_each("Reading scans", read.size(), [&](std::size_t i) {
        const int scan = scans[i * scans.size() / read.size()];
        try {
            read[i] = example_of(
                prepare_scan(source.read(scan, values).cloud, values, source.up(scan, values)),
                drive.ground_truth.poses[scan], 0, values);
        } catch (const InputError& error) {
            failures[i] = error.what();
        }
    });
    ReadErrors trouble;
    for (const std::string& failure : failures) trouble.add(0, failure);
    std::ranges::copy(trouble.warnings(drive.name, "scan"), std::back_inserter(examples.warnings));
    std::erase_if(read, [](const Example& example) { return example.points.empty(); });
    std::ranges::move(read, std::back_inserter(examples.all));
}

/// Enlarges an indoor example and its grid alike. The network's input stays the same, and the radii
/// of positives and negatives, which suit streets, then suit it too.
void enlarge(Example& example) {
    constexpr float kFactor = 3;
    for (Point& point : example.points)
        point = {kFactor * point.x, kFactor * point.y, kFactor * point.z};
    example.T_world_scan.x *= kFactor;
    example.T_world_scan.y *= kFactor;
    example.grid.range_m *= kFactor;
    example.grid.ceiling_m *= kFactor;
    example.grid.sensor_height_m *= kFactor;
}

void add_world(const UserConfig& user_config, const Scene& scene, int number, Examples& examples,
               const Job& job) {
    for (const DrivePlan& plan : scene.drives) {
        const Simulator simulator(scene, plan, scene.sensors.front());
        std::vector<Example> made(simulator.poses().size());
        std::vector<ScanMeasures> measures(9);
        job.for_each(measures.size(), [&](std::size_t i) {
            measures[i] = measure_scan(simulator.scan(i * made.size() / measures.size()), true);
        });
        const ResolvedConfig config(user_config, {make_profile(measures)});
        job.for_each(made.size(), [&](std::size_t i) {
            made[i] = example_of(prepare_scan(simulator.scan(i), config.values),
                                 simulator.poses()[i], 1 + number, config.values);
            if (scene.ceiling_m > 0) enlarge(made[i]);
        });
        std::ranges::move(made, std::back_inserter(examples.all));
    }
}

}  // namespace

double Example::distance_m(const Example& other) const {
    if (world != other.world) return HUGE_VAL;
    return Eigen::Vector2d(T_world_scan.x - other.T_world_scan.x,
                           T_world_scan.y - other.T_world_scan.y)
        .norm();
}

ParameterValues settings_of(const UserConfig& user_config) {
    return ResolvedConfig(user_config, {}).values;
}

Examples gather_examples(const Project& project, Job& job) {
    const ParameterValues settings = settings_of(project.user_config);
    Examples examples;
    std::vector<std::string> sources;
    if (!project.drive.path.empty()) {
        const auto study = open_study(project, job);
        const ParameterValues values = study->resolve(project.user_config).values;
        std::vector drives = {&study->drive()};
        if (study->has_map()) drives.push_back(&study->database_drive());
        for (const Drive* drive : drives) {
            add_drive(*drive, values, examples, job);
            sources.push_back(drive->name + (drive->simulated ? " (simulated)" : ""));
        }
    }
    const auto towns = static_cast<std::size_t>(settings[kTowns]);
    const bool is_varied = settings[kWorlds] == "varied";
    for (std::size_t town = 0; town < towns; ++town) {
        job.report({"Simulating worlds", town, towns});
        const auto number = static_cast<int>(town);
        add_world(project.user_config,
                  is_varied ? random_world(settings[kSeed], number)
                            : random_town(settings[kSeed], number),
                  number, examples, job);
    }
    if (towns > 0)
        sources.push_back(counted(towns, is_varied ? "simulated world" : "simulated town"));
    if (sources.empty())
        throw UsageError(
            fmt::format("There is nothing to train on. Give a drive, or set {}.", kTowns.name));
    examples.origin = join(sources, " and ");
    split_by_place(examples, settings);
    return examples;
}

void split_by_place(Examples& examples, const ParameterValues& settings) {
    const std::vector<Example>& all = examples.all;
    const auto too_few = [&] {
        return InputError(
            examples.origin,
            fmt::format(
                "too few places remain to train on, of {}. Give a longer drive, or lower {} or {}.",
                counted(all.size(), "scan"), kValidation.name, kNegative.name));
    };
    if (all.empty()) throw too_few();

    // The held-out part grows from one place. If it outgrows that world, it takes whole further
    // ones.
    const Example& centre = all[Random(settings[kSeed], 3).below(all.size())];
    std::vector<int> order(all.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int i) {
        return std::pair(all[i].world == centre.world ? -1 : all[i].world,
                         all[i].distance_m(centre));
    });
    const auto held_out = static_cast<std::ptrdiff_t>(
        std::ceil(settings[kValidation] * static_cast<double>(all.size())));
    examples.validation.assign(order.begin(), order.begin() + held_out);
    std::ranges::sort(examples.validation);
    const double apart_m = settings[kNegative];
    examples.training.clear();
    std::copy_if(order.begin() + held_out, order.end(), std::back_inserter(examples.training),
                 [&](int i) {
                     return std::ranges::none_of(examples.validation, [&](int held) {
                         return all[i].distance_m(all[held]) <= apart_m;
                     });
                 });
    if (std::ssize(examples.training) < settings[kPlaces] || examples.validation.size() < 2)
        throw too_few();
}

}  // namespace loopscope::training
