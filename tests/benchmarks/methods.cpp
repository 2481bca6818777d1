#include <benchmark/benchmark.h>

#include "core/base/random.h"
#include "core/io/drives/scan.h"
#include "tests/support/method_harness.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

constexpr int kKeyframes = 2000;

/// A method under the paper preset, with the KITTI 08 reverse loop described.
struct Subject {
    explicit Subject(const std::string& method, const std::vector<std::string>& settings = {})
        : harness(method, "paper", map, settings) {}

    Cloud query = read_scan(real_data("kitti-scans/08/001500.bin")).cloud;
    Cloud map = read_scan(real_data("kitti-scans/08/000720.bin")).cloud;
    MethodHarness harness;
    DescriptorPointer from = harness.describe(query);
    DescriptorPointer to = harness.describe(map);
};

template <typename Work>
void time_against(double target_v, benchmark::State& state, const Work& work) {
    for ([[maybe_unused]] auto repeat : state) benchmark::DoNotOptimize(work());
    state.counters["target_V"] = target_v;
}

/// From raw points, preprocessing included.
void describe(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    time_against(target_v, state, [&] { return subject.harness.describe(subject.map); });
}

/// The same for 2,700 points within 45 m, as an imitated scan has after thinning.
void sparse(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    const PreparedScan whole = prepare_scan(subject.map, subject.harness.settings());
    Cloud near(whole.structure().begin(), whole.structure().end());
    std::erase_if(near,
                  [](const Point& point) { return std::hypot(point.x, point.y, point.z) > 45; });
    Cloud part(2700);
    for (std::size_t i = 0; i < part.size(); ++i) part[i] = near[i * near.size() / part.size()];
    time_against(target_v, state, [&] { return subject.harness.describe(part); });
}

/// The same without a vocabulary: the image and the descriptors of its keypoints.
void features(benchmark::State& state, const char* method, double target_v,
              const std::vector<std::string>& settings = {}) {
    const Subject subject(method, settings);
    const auto untrained =
        subject.harness.config().method->make(subject.harness.settings(), nullptr);
    time_against(target_v, state, [&] {
        return untrained->describe(prepare_scan(subject.map, subject.harness.settings()), nullptr);
    });
}

void compare(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    time_against(target_v, state, [&] {
        return subject.harness.method().compare(*subject.from, *subject.to, nullptr);
    });
}

/// 2,000 keyframes: random parts of the map scan, randomly moved.
class Database {
public:
    explicit Database(const Subject& subject)
        : harness_(subject.harness), index_(harness_.method().make_index()) {
        const PreparedScan whole = prepare_scan(subject.map, harness_.settings());
        Random random(1);
        while (keyframes_.size() < kKeyframes) {
            Cloud part(3000);
            for (Point& point : part) point = whole.cloud[random.below(whole.structure_size)];
            const Pose2 motion{random.uniform(-40, 40), random.uniform(-40, 40),
                               random.uniform(0, 360)};
            index_->add(keyframes_.emplace_back(
                harness_.method().describe({seen_from(motion, part), part.size()}, nullptr)));
        }
    }

    /// Shortlists, and compares the candidates.
    double search(const Descriptor& query) const {
        double least = HUGE_VAL;
        for (const Neighbour& found :
             index_->shortlist(query, harness_.config().candidates(), kKeyframes))
            least = std::min(
                least,
                harness_.method().compare(query, *keyframes_[found.entry], nullptr).distance);
        return least;
    }

private:
    const MethodHarness& harness_;
    std::unique_ptr<Index> index_;
    std::vector<DescriptorPointer> keyframes_;
};

void query(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    const Database database(subject);
    time_against(target_v, state, [&] { return database.search(*subject.from); });
}

void pose(benchmark::State& state, const char* name, double target_v,
          const std::vector<std::string>& settings = {}) {
    const Subject subject(name, settings);
    const Method& method = subject.harness.method();
    const auto place = [&](const Cloud& cloud, const DescriptorPointer& descriptor) {
        return PairSide{descriptor.get(),
                        [scan = std::make_shared<const PreparedScan>(
                             prepare_scan(cloud, subject.harness.settings()))] { return scan; }};
    };
    const PairSide from = place(subject.query, subject.from);
    const PairSide to = place(subject.map, subject.to);
    const Comparison comparison = method.compare(*subject.from, *subject.to, nullptr);
    time_against(target_v, state,
                 [&] { return method.estimate_pose(from, to, comparison, nullptr); });
}

BENCHMARK_CAPTURE(describe, scan_context, "scan-context", 0.15);
BENCHMARK_CAPTURE(compare, scan_context, "scan-context", 0.002);
BENCHMARK_CAPTURE(describe, lidar_iris, "lidar-iris", 0.5);
BENCHMARK_CAPTURE(compare, lidar_iris, "lidar-iris", 0.15);
BENCHMARK_CAPTURE(sparse, m2dp, "m2dp", 0.6);
BENCHMARK_CAPTURE(describe, disco, "disco", 2);
BENCHMARK_CAPTURE(describe, fresco, "fresco", 0.7);
BENCHMARK_CAPTURE(query, fresco, "fresco", 0.1);
BENCHMARK_CAPTURE(pose, fresco, "fresco", 2);
BENCHMARK_CAPTURE(describe, ring, "ring", 0.7);
BENCHMARK_CAPTURE(query, ring, "ring", 0.7);
BENCHMARK_CAPTURE(features, bvmatch, "bvmatch", 8);
BENCHMARK_CAPTURE(pose, bvmatch, "bvmatch", 3);
// The peer was timed on images of about 600 pixels a side.
BENCHMARK_CAPTURE(features, bvmatch_600, "bvmatch", 8, {"bvmatch.range_m=120"});
BENCHMARK_CAPTURE(pose, bvmatch_600, "bvmatch", 3, {"bvmatch.range_m=120"});

}  // namespace
}  // namespace loopscope::test
