#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "core/base/disk_cache.h"
#include "core/base/statistics.h"
#include "core/base/stopwatch.h"
#include "core/config/method_registry.h"
#include "core/detector/online_detector.h"
#include "core/evaluation/gates.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/scans/kitti_bin.h"
#include "core/project/deployment.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/simulation/simulator.h"
#include "core/study/correction.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

/// A robot that laps the simulated block and weaves by 0.6 m, so that no two scans are alike. Each
/// is a keyframe. The odometry's heading drifts by 10° a kilometre.
class Laps {
public:
    int scans_a_lap() const { return scans_a_lap_; }

    /// The next scan, with its odometry.
    std::pair<Cloud, Pose> next(int beams = kBeams) {
        const Pose weave = to_pose({0, 0.6 * std::sin(0.043 * next_), 0});
        const int scan = kFirstScan + next_++ % scans_a_lap_;
        const Pose truth = simulator_.poses()[scan] * weave;
        const Pose step = std::exchange(last_truth_, truth).inverse() * truth;
        odometry_ = odometry_ * step * to_pose({.yaw_deg = 0.01 * step.translation().norm()});
        return {simulator_.scan_from(scan, weave, beams), odometry_};
    }

private:
    static constexpr int kFirstScan = 6;
    static constexpr int kBeams = 16;

    int count_a_lap() const {
        const std::vector<Pose>& poses = simulator_.poses();
        const auto end = std::ranges::min_element(
            poses.begin() + std::ssize(poses) / 2, poses.end(), {}, [&](const Pose& pose) {
                return (pose.translation() - poses[kFirstScan].translation()).norm();
            });
        return static_cast<int>(end - poses.begin()) - kFirstScan;
    }

    Scene scene_ = parse_scene(kBlockScene, "block.toml");
    Simulator simulator_{scene_, scene_.drive("lap"), scene_.sensor("small")};
    int scans_a_lap_ = count_a_lap();
    int next_ = 0;
    Pose last_truth_ = simulator_.poses()[kFirstScan];
    Pose odometry_ = Pose::Identity();
};

/// Reports the median cost of the Detector's `add` around 500 keyframes and at the end, its slowest
/// call, and the time that load_map takes.
void detector_on_laps(benchmark::State& state, int keyframes) {
    constexpr int kWindow = 200;
    const Scratch scratch;
    const std::string parameters = scratch.write(
        "detector.toml",
        "method = 'consensus'\npreset = 'paper'\nconsensus.threshold = 0.7\nconsensus.range_m = "
        "35\n"
        "consensus.track = 'accumulated'\nsensor.height_m = 1.5\nconsistency.online = true\n");
    for ([[maybe_unused]] auto repeat : state) {
        OnlineDetector detector(parameters);
        Laps laps;
        std::vector<double> times_ms;
        std::size_t loops = 0;
        for (int scan = 0; scan < keyframes; ++scan) {
            auto [cloud, odometry] = laps.next();
            const Stopwatch stopwatch;
            loops += (detector.add(std::move(cloud), odometry) ? 1 : 0) +
                     detector.take_late_loops().size();
            times_ms.push_back(stopwatch.elapsed_ms());
        }
        const auto median_before = [&](int end) {
            return median(std::vector(times_ms.begin() + end - kWindow, times_ms.begin() + end));
        };
        detector.save_map(scratch / "laps.map");
        const Stopwatch stopwatch;
        detector.load_map(scratch / "laps.map");
        fmt::print(
            "Detector, {} keyframes and {} loops: add takes {:.1f} ms at 500 and {:.1f} ms at the "
            "end, and at "
            "most {:.0f} ms; load_map takes {:.1f} s\n",
            detector.keyframes(), loops, median_before(500 + kWindow / 2), median_before(keyframes),
            std::ranges::max(times_ms), stopwatch.elapsed_ms() / 1000);
    }
}

/// Two Detectors take the same scans in turn, one under each score, as a lap of the block exports
/// them. From the third lap on, both accept nearly every scan.
std::string time_by_score(const Study& study, const Result& result, bool checks, int beams) {
    const Scratch scratch;
    const auto detector_with = [&](Threshold threshold) {
        Result deployed = result;
        deployed.config.user_config.overrides.set(kOnlineConsistency, checks);
        export_parameters(study, deployed, threshold, scratch / "detector.toml");
        return OnlineDetector(scratch / "detector.toml");
    };
    std::array detectors = {detector_with({result.config.method->threshold->max, Score::raw}),
                            detector_with({1, Score::relative})};
    std::array<double, 2> times_ms{};
    Laps laps;
    for (int scan = 0; scan < 4 * laps.scans_a_lap(); ++scan) {
        const auto [cloud, odometry] = laps.next(beams);
        for (const int turn : {scan % 2, 1 - scan % 2}) {
            const Stopwatch stopwatch;
            detectors[turn].add(cloud, odometry);
            if (scan >= 2 * laps.scans_a_lap()) times_ms[turn] += stopwatch.elapsed_ms();
        }
    }
    return fmt::format("{:.2f} ({:+.2f} ms)", times_ms[1] / times_ms[0],
                       (times_ms[1] - times_ms[0]) / (2 * laps.scans_a_lap()));
}

void detector_by_score(benchmark::State& state, const std::string& preset) {
    const char* only = std::getenv("LOOPSCOPE_BENCHMARK_METHOD");
    const Scratch scratch;
    Job job;
    const Study study(read_drive({write_block_drive(scratch / "lap")}), std::nullopt, {}, job);
    for ([[maybe_unused]] auto repeat : state) {
        for (const MethodInfo& method : all_methods()) {
            if (method.read_results != nullptr || (only != nullptr && method.name != only))
                continue;
            const Result result = study.run_for_scores(
                study.resolve(user_config_of(method.name, preset, {"accept.score=relative"})), job);
            fmt::print(
                "{}, relative over raw: {} with the check; without it {} at 64 beams, and {} at "
                "16\n",
                method.name, time_by_score(study, result, true, 16),
                time_by_score(study, result, false, 64), time_by_score(study, result, false, 16));
        }
    }
}

/// All that `export --trajectory` does, on one thread and with no disk cache.
void export_on_laps(benchmark::State& state, int count) {
    const Scratch scratch;
    Laps laps;
    std::string rows;
    for (int scan = 0; scan < count * laps.scans_a_lap(); ++scan) {
        const auto [cloud, odometry] = laps.next();
        scratch.write(fmt::format("scans/{:06}.bin", scan), as_kitti_bin(cloud));
        rows += to_kitti_row(odometry);
    }
    const Project project{
        {.path = scratch / "scans", .odometry = scratch.write("odometry.txt", rows)}};
    turn_off_disk_cache();
    for ([[maybe_unused]] auto repeat : state) {
        with_threads(1, [&] {
            Job job;
            const auto study = open_study(project, job);
            const Result result = study->run(study->resolve({}), job);
            const std::vector<GraphEdge> loops =
                confirmed_edges(*study, result, threshold_of(result));
            if (std::ssize(loops) < (count - 2) * laps.scans_a_lap() * 9 / 10 ||
                !correct_odometry(*study, loops, {}, job, result.drift).problem.empty())
                state.SkipWithError("The laps were not closed.");
        });
    }
}

BENCHMARK_CAPTURE(detector_on_laps, 2000, 2000)->Name("laps/detector_2000")->Iterations(1);
BENCHMARK_CAPTURE(detector_on_laps, 20000, 20000)->Name("laps/detector_20000")->Iterations(1);
BENCHMARK_CAPTURE(detector_by_score, fitted, "auto")->Name("laps/relative_auto")->Iterations(1);
BENCHMARK_CAPTURE(detector_by_score, paper, "paper")->Name("laps/relative_paper")->Iterations(1);
BENCHMARK_CAPTURE(export_on_laps, 20, 20)->Name("laps/export_20")->Iterations(1);
BENCHMARK_CAPTURE(export_on_laps, 200, 200)->Name("laps/export_200")->Iterations(1);

}  // namespace
}  // namespace loopscope::test
