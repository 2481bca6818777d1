#include <benchmark/benchmark.h>

#include "core/base/disk_cache.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/study/correction.h"
#include "tests/support/real_data.h"

namespace loopscope::test {
namespace {

/// All that lies between File → Open and the closed map, but for drawing it. It runs on one thread
/// and with no disk cache, so its time is CPU time.
void close_a_log(benchmark::State& state) {
    turn_off_disk_cache();
    for ([[maybe_unused]] auto repeat : state) {
        with_threads(1, [&] {
            Job job;
            const auto study = open_study({.drive = {real_data("planar/intel.clf.bz2")}}, job);
            const Result result = study->run(study->resolve({}), job);
            const std::vector<GraphEdge> loops =
                confirmed_edges(*study, result, threshold_of(result));
            if (loops.size() < 100) state.SkipWithError("Too few loops were confirmed.");
            benchmark::DoNotOptimize(correct_odometry(*study, loops, {}, job, result.drift));
            benchmark::DoNotOptimize(merged_cloud_of(*study, result.config.values, job));
        });
    }
    state.counters["target_ms"] = 60'000;
}

BENCHMARK(close_a_log)->Name("planar/open_to_map")->Iterations(1);

}  // namespace
}  // namespace loopscope::test
