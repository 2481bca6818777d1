#include <benchmark/benchmark.h>

#include "core/base/disk_cache.h"
#include "core/base/files.h"
#include "core/check/checked_study.h"
#include "core/simulation/drive_writer.h"
#include "core/simulation/sample.h"
#include "tests/support/method_harness.h"
#include "tests/support/process.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

constexpr double kDenseStepM = 3.48;

/// The sample's town in about 430 scans of 48,000 points, each of which is a keyframe.
struct DenseDrive {
    DenseDrive() {
        const Scene scene = sample_scene();
        DrivePlan plan = scene.drive("summer");
        plan.step_m = kDenseStepM;
        Sensor sensor = scene.sensor("64-beam");
        sensor.columns = 770;
        const Simulator simulator(scene, plan, sensor);
        Job job;
        write_drive(simulator, folder, job);
        keyframes = std::ssize(simulator.poses());
    }

    Scratch scratch;
    std::string folder = scratch / "dense";
    std::ptrdiff_t keyframes = 0;
};

const DenseDrive& dense_drive() {
    static const DenseDrive kDrive;
    return kDrive;
}

/// One iteration is one keyframe's share of a whole process on one thread, with nothing cached.
/// That process picks its own instruction set, whatever `--avx2` says.
void cold_process(benchmark::State& state) {
    const DenseDrive& drive = dense_drive();
    const std::string peak_file = drive.scratch / "peak";
    while (state.KeepRunningBatch(drive.keyframes)) {
        const Finished finished = run_program(
            {"/usr/bin/time", "-o", peak_file, "-f", "%M", built("loopscope-cli"), "eval",
             drive.folder, "--threads", "1", "--no-cache", "--set", "consistency.enabled=false"});
        if (finished.exit_code != 0) return state.SkipWithError(finished.err.c_str());
    }
    state.counters["target_V"] = 0.9;
    state.counters["peak_MB"] = std::stod(read_file(peak_file)) / 1024;
    state.counters["target_MB"] = 150;
}

/// The same within this process: opening, the data check, reading and the method's run.
void dense_run(benchmark::State& state, const char* method, const char* preset, double target_v) {
    const DenseDrive& drive = dense_drive();
    turn_off_disk_cache();
    Project project{{drive.folder}};
    project.user_config = user_config_of(method, preset, {"consistency.enabled=false"});
    if (project.user_config.preset == "paper")  // Each submap then holds ten scans.
        project.user_config.overrides.set(kImitateHistory, 9.5 * kDenseStepM);
    Job job;
    while (state.KeepRunningBatch(drive.keyframes))
        with_threads(1, [&] {
            const auto study = open_checked_study(project, job);
            benchmark::DoNotOptimize(study->run(study->resolve(project.user_config), job));
        });
    state.counters["target_V"] = target_v;
}

BENCHMARK(cold_process)->Name("dense/consensus_cold_process")->UseRealTime();
BENCHMARK_CAPTURE(dense_run, consensus, "consensus", "auto", 0.9)->Name("dense/consensus");
BENCHMARK_CAPTURE(dense_run, std, "std", "paper", 4)->Name("dense/std");
BENCHMARK_CAPTURE(dense_run, btc, "btc", "paper", 4)->Name("dense/btc");

}  // namespace
}  // namespace loopscope::test
