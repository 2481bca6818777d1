#include <benchmark/benchmark.h>

#include "core/base/random.h"
#include "core/io/drives/scan.h"
#include "core/mapping/loop_closing.h"
#include "tests/support/real_data.h"

namespace loopscope::test {
namespace {

/// From raw points, with thinning and trees, and from a guess that is 0.4 m and 1° off.
void register_two_scans(benchmark::State& state) {
    const Cloud query = read_scan(real_data("kitti-scans/08/001500.bin")).cloud;
    const Cloud map = read_scan(real_data("kitti-scans/08/000720.bin")).cloud;
    for ([[maybe_unused]] auto repeat : state)
        benchmark::DoNotOptimize(
            align_gicp({query, 0.5}, {map, 0.5}, to_pose({-1.5, -1.4, -147.6}), {}, Job()));
    state.counters["target_V"] = 5;
}

/// Checks the loops of a made-up drive and optimises its graph. Every 1,000 keyframes it goes round
/// a block and repeats a street; a fifth of the other keyframes have a false candidate.
void check_and_optimise(benchmark::State& state, int keyframes) {
    std::vector<Pose> odometry = {Pose::Identity()};
    std::vector<LoopCandidate> candidates;
    Random random(1);
    for (int scan = 1; scan < keyframes; ++scan) {
        const int in_lap = scan % 1000;
        const bool is_corner = in_lap > 0 && in_lap <= 400 && in_lap % 100 == 0;
        odometry.push_back(odometry.back() *
                           to_pose({2, 0, (is_corner ? 90 : 0) + 0.004 + random.noise(0.02)}));
        const bool is_revisit = in_lap > 400 && in_lap < 500;
        if (scan > 100 && (is_revisit || scan % 5 == 0))
            candidates.push_back(
                {.query = scan,
                 .match = is_revisit ? scan - 400 : static_cast<int>(random.below(scan - 50)),
                 .registration =
                     Registration{Pose::Identity(), 0.8, {is_revisit ? 0.5 : 0.95, 2}}});
    }
    for ([[maybe_unused]] auto repeat : state) {
        Job job;
        BackEnd back_end(odometry, {});
        for (const LoopCandidate& candidate : candidates) back_end.add_candidate(candidate);
        back_end.settle(job);
        const std::vector<GraphEdge> edges = confirmed_loops(back_end);
        if (std::ssize(edges) < keyframes / 20)
            state.SkipWithError("Too few loops were confirmed.");
        benchmark::DoNotOptimize(optimise_graph(odometry, edges, {.drift = back_end.drift()}, job));
    }
}

BENCHMARK(register_two_scans)->Name("register/fast_gicp");
BENCHMARK_CAPTURE(check_and_optimise, 1500, 1500);
BENCHMARK_CAPTURE(check_and_optimise, 15000, 15000);
BENCHMARK_CAPTURE(check_and_optimise, 45000, 45000);

}  // namespace
}  // namespace loopscope::test
