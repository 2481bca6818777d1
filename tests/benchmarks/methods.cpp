#include <benchmark/benchmark.h>

#include "core/base/random.h"
#include "core/io/scan.h"
#include "tests/support/method_bench.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

constexpr int kKeyframes = 2000;

/// A method under the paper preset, with the KITTI 08 reverse loop described.
struct Subject {
    explicit Subject(const std::string& method) : bench(method, "paper", map) {}

    Cloud query = read_scan(real_data("kitti-scans/08/001500.bin")).cloud;
    Cloud map = read_scan(real_data("kitti-scans/08/000720.bin")).cloud;
    MethodBench bench;
    DescriptorPointer from = bench.describe(query);
    DescriptorPointer to = bench.describe(map);
};

template <typename Work>
void time_against(double target_v, benchmark::State& state, const Work& work) {
    for ([[maybe_unused]] auto repeat : state) benchmark::DoNotOptimize(work());
    state.counters["target_V"] = target_v;
}

/// From raw points, preprocessing included.
void describe(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    time_against(target_v, state, [&] { return subject.bench.describe(subject.map); });
}

/// The same for 2,700 points within 45 m, as an imitated scan has after thinning.
void sparse(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    const PreparedScan whole = prepare_scan(subject.map, subject.bench.settings());
    Cloud near(whole.structure().begin(), whole.structure().end());
    std::erase_if(near,
                  [](const Point& point) { return std::hypot(point.x, point.y, point.z) > 45; });
    Cloud part(2700);
    for (std::size_t i = 0; i < part.size(); ++i) part[i] = near[i * near.size() / part.size()];
    time_against(target_v, state, [&] { return subject.bench.describe(part); });
}

/// The same without a vocabulary: the image and the descriptors of its keypoints.
void features(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    const auto untrained = subject.bench.setup().method->make(subject.bench.settings(), nullptr);
    time_against(target_v, state, [&] {
        return untrained->describe(prepare_scan(subject.map, subject.bench.settings()), nullptr);
    });
}

void compare(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    time_against(target_v, state, [&] {
        return subject.bench.method().compare(*subject.from, *subject.to, nullptr);
    });
}

/// 2,000 keyframes: random parts of the map scan, randomly moved.
class Database {
public:
    explicit Database(const Subject& subject)
        : bench_(subject.bench), index_(bench_.method().make_index()) {
        const PreparedScan whole = prepare_scan(subject.map, bench_.settings());
        Random random(1);
        while (keyframes_.size() < kKeyframes) {
            Cloud part(3000);
            for (Point& point : part) point = whole.cloud[random.below(whole.structure_size)];
            const Pose2 motion{random.uniform(-40, 40), random.uniform(-40, 40),
                               random.uniform(0, 360)};
            index_->add(keyframes_.emplace_back(
                bench_.method().describe({seen_from(motion, part), part.size()}, nullptr)));
        }
    }

    /// Shortlists, and compares the candidates.
    double search(const Descriptor& query) const {
        double least = HUGE_VAL;
        for (const Neighbour& found :
             index_->shortlist(query, bench_.setup().candidates(), kKeyframes))
            least = std::min(
                least, bench_.method().compare(query, *keyframes_[found.entry], nullptr).distance);
        return least;
    }

private:
    const MethodBench& bench_;
    std::unique_ptr<Index> index_;
    std::vector<DescriptorPointer> keyframes_;
};

void query(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    const Database database(subject);
    time_against(target_v, state, [&] { return database.search(*subject.from); });
}

/// Describing and searching, for a method whose comparison already gives the pose.
void keyframe(benchmark::State& state, const char* method, double target_v) {
    const Subject subject(method);
    const Database database(subject);
    time_against(target_v, state,
                 [&] { return database.search(*subject.bench.describe(subject.query)); });
}

void pose(benchmark::State& state, const char* name, double target_v) {
    const Subject subject(name);
    const Method& method = subject.bench.method();
    const auto place = [&](const Cloud& cloud, const DescriptorPointer& descriptor) {
        return Place{descriptor.get(), [scan = std::make_shared<const PreparedScan>(prepare_scan(
                                            cloud, subject.bench.settings()))] { return scan; }};
    };
    const Place from = place(subject.query, subject.from);
    const Place to = place(subject.map, subject.to);
    const Comparison comparison = method.compare(*subject.from, *subject.to, nullptr);
    time_against(target_v, state,
                 [&] { return method.estimate_pose(from, to, comparison, nullptr); });
}

BENCHMARK_CAPTURE(keyframe, consensus, "consensus", 3);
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

}  // namespace
}  // namespace loopscope::test
