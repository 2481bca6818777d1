#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <fstream>

#include "core/base/disk_cache.h"
#include "core/base/random.h"
#include "core/base/stopwatch.h"
#include "core/evaluation/loop.h"
#include "core/project/open_drive.h"
#include "core/simulation/simulator.h"
#include "core/study/map_locator.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

constexpr int kCrossings = 11;
constexpr double kBlockM = 100;
constexpr std::size_t kSitePoints = 100'000'000;

/// A square kilometre of streets of random kinds. The drives `rows` and `columns` map them, and
/// `visit` takes a few on another day.
Scene square_kilometre() {
    Random random(1);
    const auto kind = [&] {
        return std::array{"shops", "houses", "park", "works", "flats"}[random.below(5)];
    };
    std::string streets;
    std::array<std::string, 2> routes;
    for (int i = 0; i < 2 * kCrossings * kCrossings; ++i) {
        const int line = i / kCrossings % kCrossings;
        const int along = line % 2 == 0 ? i % kCrossings : kCrossings - 1 - i % kCrossings;
        const bool is_row = i < kCrossings * kCrossings;
        const auto place = [&](int step) {
            return is_row ? fmt::format("{}, {}", kBlockM * step, kBlockM * line)
                          : fmt::format("{}, {}", kBlockM * line, kBlockM * step);
        };
        if (along + 1 < kCrossings)
            streets +=
                fmt::format("{{ from = [{}], to = [{}], left = '{}', right = '{}', seed = {} }},\n",
                            place(along), place(along + 1), kind(), kind(), i + 1);
        if (along % (kCrossings - 1) == 0)
            routes.at(is_row ? 0 : 1) += "[" + place(along) + ", 1.5], ";
    }
    const auto drive = [](const char* name, int seed, double step_m, const std::string& route) {
        return fmt::format(
            "[[drive]]\nname = '{}'\nsensor = 'a'\nseed = {}\nfoliage = 1\nstep_m = {}\n"
            "yaw_drift_deg_per_km = 0\nroute = [{}]\n",
            name, seed, step_m, route);
    };
    return parse_scene("street = [" + streets +
                           "]\n[[sensor]]\nname = 'a'\nbeams = 32\ncolumns = 720\n"
                           "elevation_deg = [-25, 15]\nview_deg = 360\nrange_m = 80\nnoise_m = "
                           "0.02\nheight_m = 1.8\n" +
                           drive("rows", 1, 4, routes[0]) + drive("columns", 1, 4, routes[1]) +
                           drive("visit", 2, 9, "[0, 300, 0], [700, 300, 0], [700, 900, 0]"),
                       "site.toml");
}

void write_site(const Scene& scene, const fs::path& file) {
    std::ofstream out(file, std::ios::binary);
    out << fmt::format(
        "FIELDS x y z intensity\nSIZE 4 4 4 4\nTYPE F F F F\nWIDTH {0}\nHEIGHT 1\nPOINTS {0}\nDATA "
        "binary\n",
        kSitePoints);
    std::size_t left = kSitePoints;
    for (const char* name : {"rows", "columns"}) {
        const Simulator simulator(scene, scene.drive(name), scene.sensor("a"));
        for (std::size_t scan = 0; scan < simulator.poses().size() && left > 0; ++scan) {
            const Cloud cloud = transformed(simulator.scan(scan), simulator.poses()[scan]);
            const std::size_t count = std::min(cloud.size(), left);
            out.write(reinterpret_cast<const char*>(cloud.data()),
                      static_cast<std::streamsize>(count * sizeof(Point)));
            left -= count;
        }
    }
}

/// A simulated site, which is prepared once with no disk cache.
struct PreparedSite {
    PreparedSite() {
        turn_off_disk_cache();
        write_site(scene, scratch / "site.pcd");
        const Stopwatch stopwatch;
        study = open_scan_in_maps({{scratch.write("scan.pcd", scan_bytes(visit.scan(0), "pcd"))},
                                   {{scratch / "site.pcd"}}},
                                  job);
        locator.emplace(*study, study->resolve({}), study->database_drive().odometry, job);
        time_ms = stopwatch.elapsed_ms();
    }

    Scratch scratch;
    Job job;
    Scene scene = square_kilometre();
    Simulator visit{scene, scene.drive("visit"), scene.sensor("a")};
    std::shared_ptr<Study> study;
    std::optional<MapLocator> locator;
    double time_ms = 0;
};

PreparedSite& prepared_site() {
    static PreparedSite site;
    return site;
}

void prepare_a_site(benchmark::State& state) {
    for ([[maybe_unused]] auto repeat : state)
        state.SetIterationTime(prepared_site().time_ms / 1000);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    fmt::print(stderr, "{} virtual scans; the process has peaked at {} MB.\n",
               prepared_site().study->database_drive().scans.size(), usage.ru_maxrss / 1000);
    state.counters["target_ms"] = 300'000;
}

void locate_in_a_site(benchmark::State& state) {
    PreparedSite& site = prepared_site();
    std::size_t scan = 0;
    std::array<int, 2> found = {};
    for ([[maybe_unused]] auto repeat : state) {
        const Cloud points = site.visit.scan(scan);
        const Stopwatch stopwatch;
        Location location;
        with_threads(1, [&] { location = site.locator->locate(points, site.job); });
        state.SetIterationTime(stopwatch.elapsed_ms() / 1000);
        if (location.is_found())
            ++found.at(
                pose_error(location.places[0].T_map_query, site.visit.poses()[scan]).is_success()
                    ? 0
                    : 1);
        ++scan;
    }
    fmt::print(stderr, "Of {} scans, {} are placed rightly and {} wrongly.\n", scan, found[0],
               found[1]);
    state.counters["target_V"] = 20;
}

BENCHMARK(prepare_a_site)->Name("site/prepare")->Iterations(1)->UseManualTime();
BENCHMARK(locate_in_a_site)->Name("site/locate")->Iterations(100)->UseManualTime();

}  // namespace
}  // namespace loopscope::test
