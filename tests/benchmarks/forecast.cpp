#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "core/base/disk_cache.h"
#include "core/evaluation/forecast.h"
#include "core/project/open_drive.h"
#include "core/project/portable_config.h"
#include "core/simulation/drive_writer.h"
#include "core/simulation/random_town.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

constexpr std::array kForecastMethods = {"ring", "scan-context", "fresco", "consensus"};
constexpr std::array kForecastKinds = {0, 1, 2};  // These give a campus, a town and woods.
constexpr std::array kForecastSides = {4, 6, 9};
constexpr int kTownsASize = 3;
constexpr std::array kForecastRates = {0.1, 1.0, 10.0};

struct SimulatedRoad {
    int kind = 0;
    std::vector<Loop> wrong;
    double length_km = 0;
    double mean_map_km = 0;
};

SimulatedRoad road_of(int kind, const Result& result) {
    SimulatedRoad road{kind};
    for (const Loop& loop : result.loops) {
        if (!loop.has_match() || loop.is_true) continue;
        road.wrong.push_back(loop);
        road.length_km += loop.step_m / 1000;
        road.mean_map_km += loop.step_m / 1000 * loop.map_m / 1000;
    }
    road.mean_map_km /= road.length_km;
    return road;
}

/// One sensor drives every town, and each method keeps the setting that the first town gave it.
std::map<std::string, std::vector<SimulatedRoad>> drive_towns(int seed) {
    const Sensor sensor{"lidar", 16, 450, -15, 15, 360, 70, 0.03, 1.7};
    std::map<std::string, UserConfig> frozen;
    std::map<std::string, std::vector<SimulatedRoad>> roads;
    Job job;
    for (int town = 0; town < kTownsASize * std::ssize(kForecastSides); ++town) {
        for (const int kind : kForecastKinds) {
            const Scene scene = random_world(1000 * seed + town, kind,
                                             kForecastSides[town % kForecastSides.size()]);
            DrivePlan plan = scene.drives.front();
            plan.step_m = 2.5;
            const Scratch scratch;
            write_drive(Simulator(scene, plan, sensor), scratch / "town", job);
            const Study study(read_drive({scratch / "town"}), std::nullopt, {}, job);
            for (const char* method : kForecastMethods) {
                UserConfig chosen;
                chosen.choose_method(method);
                chosen.assign("accept.score=relative");
                const UserConfig& setting =
                    frozen.try_emplace(method, portable_config(study, chosen)).first->second;
                roads[method].push_back(
                    road_of(kind, study.run_for_scores(study.resolve(setting), job)));
            }
        }
    }
    return roads;
}

struct Coverage {
    int pairs = 0;
    int above = 0;
    int below = 0;
    double false_loops = 0;
    double expected = 0;

    void add(const Forecast& forecast, const SimulatedRoad& road, Threshold threshold) {
        const auto seen = static_cast<double>(std::ranges::count_if(
            road.wrong, [&](const Loop& loop) { return loop.is_accepted(threshold); }));
        ++pairs;
        above += seen > std::ceil(forecast.high * road.length_km) ? 1 : 0;
        below += seen < std::floor(forecast.low * road.length_km) ? 1 : 0;
        false_loops += seen;
        expected += forecast.expected * road.length_km;
    }

    std::string text() const {
        return fmt::format("{:5.1f} % of {} held, {:4.1f} % above; {:.1f} times the forecast",
                           100.0 * (pairs - above - below) / pairs, pairs, 100.0 * above / pairs,
                           false_loops / expected);
    }
};

/// Each town places a threshold for a rate, and its forecast meets every other town.
void forecast_coverage(benchmark::State& state, int seed) {
    turn_off_disk_cache();
    for ([[maybe_unused]] auto repeat : state) {
        const auto roads_of_method = drive_towns(seed);
        for (const Score score : {Score::relative, Score::raw}) {
            for (const double rate : kForecastRates) {
                std::array<Coverage, 2> by_likeness;
                for (const auto& [method, roads] : roads_of_method) {
                    for (const SimulatedRoad& placing : roads) {
                        const auto wrong = WrongMatches::fit(placing.wrong, score);
                        for (const SimulatedRoad& other : roads) {
                            if (!wrong || &other == &placing) continue;
                            const double threshold = wrong->threshold_for(rate, 0);
                            by_likeness[other.kind == placing.kind ? 0 : 1].add(
                                wrong->forecast(threshold, other.mean_map_km), other,
                                {threshold, score});
                        }
                    }
                }
                fmt::print("{:>8} at {:4} per km. Same kind: {}. Another kind: {}\n",
                           score_name(score), rate, by_likeness[0].text(), by_likeness[1].text());
            }
        }
    }
}

// The interval's width for raw distances was chosen on the first set of towns, and the second tests
// it.
BENCHMARK_CAPTURE(forecast_coverage, 1, 1)->Name("forecast/tuned_on")->Iterations(1);
BENCHMARK_CAPTURE(forecast_coverage, 2, 2)->Name("forecast/held_out")->Iterations(1);

}  // namespace
}  // namespace loopscope::test
