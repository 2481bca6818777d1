#include <benchmark/benchmark.h>

#include "core/config/user_methods.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// The method does next to nothing, so this is the cost of passing scans of 10,000 points.
void python_overhead(benchmark::State& state, int scans) {
    const Scratch scratch;
    const fs::path file = scratch.write("idle.py", R"(import loopscope
class Idle(loopscope.Method):
    def describe(self, points):
        return points[:64]
)");
    assign_python_setting("python.interpreter=" LOOPSCOPE_PYTHON);
    consent_to(file);
    const auto method = load_method(file).make({}, nullptr);
    const PreparedScan scan{Cloud(10'000), 10'000};
    const std::vector<const PreparedScan*> batch(scans, &scan);
    while (state.KeepRunningBatch(scans)) benchmark::DoNotOptimize(method->describe_each(batch));
    state.counters["target_ms"] = 0.3;
}

BENCHMARK_CAPTURE(python_overhead, alone, 1)->UseRealTime();
BENCHMARK_CAPTURE(python_overhead, in_batches, 8)->UseRealTime();

}  // namespace
}  // namespace loopscope::test
