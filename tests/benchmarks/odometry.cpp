#include <benchmark/benchmark.h>

#include "core/base/job.h"
#include "core/io/drives/scan.h"
#include "core/mapping/odometry/scan_odometry.h"
#include "core/pipeline/store/drive_profile.h"
#include "tests/support/real_data.h"

namespace loopscope::test {
namespace {

/// One iteration is one scan, and includes its thinning and its share of the trial at the start.
/// The scans are read beforehand.
void track_a_drive(benchmark::State& state) {
    const Drive drive = read_drive({real_data("kitti-00-start")});
    std::vector<Sweep> sweeps(drive.scans.size());
    for (std::size_t scan = 0; scan < sweeps.size(); ++scan)
        sweeps[scan] = read_sweep(drive, scan, {});
    Job job;
    const OdometryOptions options{
        odometry_voxel_for(profile_drives({&drive}, {}, job).reach_m, ScanKind::cloud)};
    const ScanSequence sequence{sweeps.size(), [&](std::size_t scan) { return sweeps[scan]; },
                                drive.stamps_ns};
    while (state.KeepRunningBatch(std::ssize(sweeps)))
        with_threads(1,
                     [&] { benchmark::DoNotOptimize(estimate_odometry(sequence, options, job)); });
    state.counters["target_V"] = 2.5;
}

BENCHMARK(track_a_drive)->Name("odometry/scan");

}  // namespace
}  // namespace loopscope::test
