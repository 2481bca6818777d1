#include <benchmark/benchmark.h>

#include "core/base/random.h"
#include "core/io/drives/scan.h"
#include "core/pipeline/query_pipeline.h"
#include "core/study/study.h"
#include "tests/support/method_harness.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

/// The Detector's own steps for one query, from raw points to its ranking, with a full track. The
/// database is 2,000 whole scans: three real ones, moved at random.
void one_keyframe(benchmark::State& state) {
    constexpr int kEntries = 2000;
    const Cloud query = read_scan(real_data("kitti-scans/08/001500.bin")).cloud;
    const MethodHarness harness("consensus", "paper", query);
    const QueryPipeline pipeline(harness.config(), nullptr);
    std::vector<Cloud> structures;
    for (const char* name : {"08/000720.bin", "00/000000.bin", "00/000015.bin"}) {
        const PreparedScan scan =
            prepare_scan(read_scan(real_data("kitti-scans") / name).cloud, harness.settings());
        structures.emplace_back(scan.structure().begin(), scan.structure().end());
    }
    const std::unique_ptr<Index> index = pipeline.method().make_index();
    std::vector<DescribedScanPointer> database;
    Random random(1);
    while (database.size() < kEntries) {
        const Cloud& structure = structures[database.size() % structures.size()];
        const Pose2 motion{random.uniform(-20, 20), random.uniform(-20, 20),
                           random.uniform(0, 360)};
        database.push_back(
            std::make_shared<const DescribedScan>(DescribedScan{pipeline.method().describe(
                {seen_from(motion, structure), structure.size()}, nullptr)}));
        index->add(database.back()->descriptor);
    }
    const auto compare = [&] {
        const DescriptorPointer descriptor = harness.describe(query);
        return pipeline.compare_shortlist(
            *descriptor, pipeline.shortlist(*index, *descriptor, kEntries, kEntries), database,
            Job());
    };
    std::vector<ComparedQuery> history(30, compare());
    for ([[maybe_unused]] auto repeat : state) {
        history.back() = compare();
        benchmark::DoNotOptimize(pipeline.rank(history, history.back().candidates));
    }
    state.counters["target_V"] = 2;
}

/// One iteration is one keyframe of a run on one thread, with its share of measuring the drive and
/// reading its files. The consistency check is left out, as the peer has none.
void whole_run(benchmark::State& state, const char* name) {
    const Drive drive = read_drive({real_data(name)});
    const UserConfig user_config =
        user_config_of("consensus", "auto", {"consistency.enabled=false"});
    Job job;
    while (state.KeepRunningBatch(
        std::ssize(select_keyframes(drive.ground_truth.poses, ParameterValues()[kSpacing]))))
        with_threads(1, [&] {
            Study study(drive, std::nullopt, {}, job);
            benchmark::DoNotOptimize(study.run(study.resolve(user_config), job));
        });
    state.counters["target_V"] = 0.5;
}

BENCHMARK(one_keyframe)->Name("keyframe/consensus");
BENCHMARK_CAPTURE(whole_run, nclt, "nclt-campus")->Name("run/consensus_nclt_campus");
BENCHMARK_CAPTURE(whole_run, kitti, "kitti-00-start")->Name("run/consensus_kitti_00_start");

}  // namespace
}  // namespace loopscope::test
