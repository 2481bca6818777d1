#include "core/simulation/random_town.h"

#include <algorithm>
#include <array>
#include <set>

#include "core/base/random.h"

namespace loopscope {
namespace {

constexpr int kTownSide = 4;  // crossings

int any_seed(Random& random) {
    return static_cast<int>(1000 +
                            random.below(1'000'000'000 - 1000));  // the sample's are all lower
}

/// How one kind of world is laid out.
struct Kind {
    std::vector<Frontage> frontages;  // Each side of a street draws one of these.
    double least_block_m = 70;
    double most_block_m = 120;
    double jitter = 0.2;  // A crossing moves by up to this share of a block.
    double step_m = 4;
    double lane_scale = 1;
};

using enum Frontage;
const Kind kTown{{open, open, houses, houses, houses, houses, shops, shops, flats, flats, works,
                  works, park, park, park}};
const Kind kCampus{
    {campus, campus, campus, campus, campus, open, park, woods, works}, 60, 100, 0.3, 3};
const Kind kWoods{{woods, woods, woods, park, open, houses}, 50, 80, 0.3, 3};
const Kind kOffice{{rooms, rooms, rooms, rooms, wall, open}, 16, 26, 0, 1, 0.3};

Sensor any_sensor(Random& random) {
    const std::array<Sensor, 4> kinds = {{{"", 16, 900, -15, 15},
                                          {"", 32, 720, -30.7, 10.7},
                                          {"", 64, 600, -24.8, 2},
                                          {"", 64, 512, -22.5, 22.5}}};
    Sensor sensor = kinds[random.below(kinds.size())];
    sensor.name = "lidar";
    sensor.range_m = random.uniform(60, 110);
    sensor.noise_m = random.uniform(0.01, 0.05);
    sensor.height_m = random.uniform(0.8, 2.2);
    return sensor;
}

/// Crossings, along streets that it has not yet taken.
std::vector<int> any_walk(int side, Random& random) {
    const auto crossings = static_cast<std::size_t>(side) * side;
    std::vector<int> walk = {static_cast<int>(random.below(crossings))};
    std::set<std::pair<int, int>> taken;
    while (taken.size() < crossings / 2) {
        const int here = walk.back();
        std::vector<int> ways;
        for (int there = 0; there < side * side; ++there) {
            const bool is_next =
                std::abs(here % side - there % side) + std::abs(here / side - there / side) == 1;
            if (is_next && !taken.contains(std::minmax(here, there))) ways.push_back(there);
        }
        if (ways.empty()) break;
        walk.push_back(ways[random.below(ways.size())]);
        taken.insert(std::minmax(here, walk.back()));
    }
    return walk;
}

Scene any_world(const Kind& kind, int seed, int number, int side) {
    Random random(seed, 1000 + number);
    Scene scene{.terrain = {random.uniform(0, 8), random.uniform(300, 600)},
                .sensors = {any_sensor(random)}};
    const double block_m = random.uniform(kind.least_block_m, kind.most_block_m);
    const auto any_frontage = [&] { return kind.frontages[random.below(kind.frontages.size())]; };
    std::vector<Eigen::Vector2d> crossings;
    for (int row = 0; row < side; ++row) {
        for (int column = 0; column < side; ++column) {
            const Eigen::Vector2d here =
                block_m * Eigen::Vector2d{column + random.uniform(-kind.jitter, kind.jitter),
                                          row + random.uniform(-kind.jitter, kind.jitter)};
            for (const int back : {column > 0 ? 1 : 0, row > 0 ? side : 0}) {
                if (back > 0)
                    scene.streets.push_back({*(crossings.end() - back), here, any_frontage(),
                                             any_frontage(), any_seed(random)});
            }
            crossings.push_back(here);
        }
    }
    std::vector<int> walk = any_walk(side, random);
    const double foliage = random.uniform(0.2, 1);
    for (const char* name : {"first", "second"}) {
        DrivePlan plan{name, "lidar", any_seed(random), foliage * random.uniform(0.7, 1),
                       kind.step_m};
        for (const int crossing : walk)
            plan.route.push_back({crossings[crossing], kind.lane_scale * random.uniform(-1, 2)});
        scene.drives.push_back(std::move(plan));
        if (random.chance(0.5)) std::ranges::reverse(walk);
    }
    return scene;
}

}  // namespace

Scene random_town(int seed, int number) {
    return any_world(kTown, seed, number, kTownSide);
}

Scene random_world(int seed, int number, int side) {
    const std::array kinds = {&kCampus, &kTown, &kWoods, &kCampus, &kTown, &kOffice};
    const Kind* kind = kinds[number % kinds.size()];
    Scene scene = any_world(*kind, seed, number, side);
    if (kind == &kOffice) {
        Random random(seed, 2000 + number);
        scene.terrain = {};
        scene.ceiling_m = random.uniform(2.6, 4);
        scene.sensors.front().height_m = random.uniform(0.5, 1.5);
    }
    return scene;
}

}  // namespace loopscope
