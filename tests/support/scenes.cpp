#include "tests/support/scenes.h"

#include <cmath>

#include "core/base/random.h"
#include "core/simulation/drive_writer.h"

namespace loopscope::test {

const char* const kBlockScene = R"(
street = [
    { from = [0, 0], to = [70, 0], left = "shops", right = "houses", seed = 1 },
    { from = [70, 0], to = [70, 50], left = "park", right = "works", seed = 2 },
    { from = [70, 50], to = [0, 50], left = "houses", right = "flats", seed = 3 },
    { from = [0, 50], to = [0, 0], left = "houses", right = "shops", seed = 4 },
]

[[sensor]]
name = "small"
beams = 24
columns = 360
elevation_deg = [-20, 12]
view_deg = 360
range_m = 50
noise_m = 0.02
height_m = 1.5

[[sensor]]
name = "stereo"
beams = 32
columns = 100
elevation_deg = [-14, 18]
view_deg = 80
range_m = 50
noise_m = 0.05
height_m = 1.5
stereo_points = 200

[[drive]]
name = "lap"
sensor = "small"
seed = 1
foliage = 1
step_m = 2.5
yaw_drift_deg_per_km = 20
route = [[0, 0, 1], [70, 0, 1], [70, 50, 1], [0, 50, 1], [0, 0, 0.5], [50, 0, 0.5]]

[[drive]]
name = "laps"
sensor = "small"
seed = 5
foliage = 1
step_m = 2.5
yaw_drift_deg_per_km = 0
route = [[0, 0, 1], [70, 0, 1], [70, 50, 1], [0, 50, 1], [0, 0, 0.5], [70, 0, 0.5], [70, 50, 0.5], [0, 50, 0.5],
         [0, 0, 0.8], [70, 0, 0.8], [70, 50, 0.8], [0, 50, 0.8], [0, 0, 0.6], [60, 0, 0.6]]

[[drive]]
name = "back"
sensor = "small"
seed = 2
foliage = 1
step_m = 2.5
yaw_drift_deg_per_km = 0
route = [[65, 0, 0.5], [5, 0, 0.5]]

[[drive]]
name = "next-day"
sensor = "small"
seed = 4
foliage = 0.7
step_m = 2.5
yaw_drift_deg_per_km = -30
origin = "start"
route = [[70, 10, 0.5], [70, 50, 0.5], [0, 50, 0.5], [0, 5, 0.5]]

[[drive]]
name = "stereo"
sensor = "stereo"
seed = 3
foliage = 1
step_m = 2.5
yaw_drift_deg_per_km = 5
route = [[0, 0, 1], [70, 0, 1], [70, 50, 1], [0, 50, 1], [0, 0, 0.5], [70, 0, 0.5], [70, 50, 0.5], [10, 50, 0.5]]
)";

Cloud random_structure(int seed) {
    Random random(seed);
    Cloud cloud;
    for (int object = 0; object < 40; ++object) {
        const Pose2 at{random.uniform(-17, 17), random.uniform(-17, 17), random.uniform(0, 360)};
        const int columns = object < 14 ? static_cast<int>(random.uniform(30, 100)) : 1;
        const int levels = static_cast<int>(random.uniform(4, 16));
        Cloud wall;
        for (int column = 0; column < columns; ++column) {
            for (int level = 0; level < levels; ++level) {
                wall.push_back({0.1F * static_cast<float>(column - columns) +
                                    0.05F * static_cast<float>(columns),
                                0, 0.4F * static_cast<float>(level) - 1.4F,
                                static_cast<float>(object)});
            }
        }
        cloud = joined(std::move(cloud), transformed(wall, to_pose(at)));
    }
    return cloud;
}

Cloud random_poles(int seed, int count) {
    Random random(seed);
    Cloud cloud;
    while (count > 0) {
        const auto x = static_cast<float>(random.uniform(-28, 28));
        const auto y = static_cast<float>(random.uniform(-28, 28));
        if (std::hypot(x, y) < 5 || std::ranges::any_of(cloud, [&](const Point& point) {
                return std::hypot(point.x - x, point.y - y) < 6;
            }))
            continue;
        const auto levels = static_cast<int>(random.uniform(60, 100));
        for (int level = 0; level < levels; ++level) {
            const auto step = static_cast<float>(level);
            cloud.push_back({x + 0.15F * std::cos(2 * step), y + 0.15F * std::sin(2 * step),
                             0.05F * step - 1.8F, 1});
        }
        --count;
    }
    return cloud;
}

Cloud flat_ground(float depth_m) {
    Cloud cloud;
    for (int ring = 6; ring <= 80; ++ring) {
        for (int step = 0; step < 720; ++step) {
            const Eigen::Vector2d place =
                Eigen::Rotation2Dd(to_radians(0.5 * step + 0.2)) * Eigen::Vector2d(0.5 * ring, 0);
            cloud.push_back(
                {static_cast<float>(place.x()), static_cast<float>(place.y()), -depth_m, -1});
        }
    }
    return cloud;
}

Cloud painted(Cloud cloud) {
    for (Point& point : cloud)
        point.intensity = 127 + 120 * std::sin(0.31F * point.x + 0.17F * point.y + 0.4F * point.z);
    return cloud;
}

Cloud without_ground(Cloud cloud) {
    std::erase_if(cloud, [](const Point& point) {
        return point.z < std::sin(12.9F * std::floor(point.x) + 78.2F * std::floor(point.y));
    });
    return cloud;
}

Cloud joined(Cloud a, const Cloud& b) {
    a.insert(a.end(), b.begin(), b.end());
    return a;
}

const char* const kFloorScene = R"(
ceiling_m = 2.7
street = [
    { from = [0, 0], to = [22, 0], left = "rooms", right = "rooms", seed = 5 },
    { from = [22, 0], to = [22, 14], left = "rooms", right = "rooms", seed = 6 },
    { from = [22, 14], to = [0, 14], left = "rooms", right = "rooms", seed = 7 },
    { from = [0, 14], to = [0, 0], left = "rooms", right = "rooms", seed = 8 },
]

[[sensor]]
name = "small"
beams = 16
columns = 300
elevation_deg = [-25, 25]
view_deg = 360
range_m = 30
noise_m = 0.015
height_m = 0.8

[[sensor]]
name = "planar"
beams = 1
columns = 180
elevation_deg = [0, 0]
view_deg = 180
range_m = 20
noise_m = 0.01
height_m = 0.35

[[drive]]
name = "rounds"
sensor = "small"
seed = 1
foliage = 0
step_m = 1.2
yaw_drift_deg_per_km = 0
route = [[2, 0, 0.2], [22, 0, 0.2], [22, 14, 0.2], [0, 14, 0.2], [0, 0, 0], [22, 0, 0], [22, 14, 0], [0, 14, 0],
         [0, 0, -0.2], [22, 0, -0.2], [22, 10, -0.2]]

[[drive]]
name = "planar"
sensor = "planar"
seed = 1
foliage = 0
step_m = 0.3
odometry = "wheels"
yaw_drift_deg_per_km = 150
route = "rounds"
)";

std::filesystem::path write_block_drive(const std::filesystem::path& folder,
                                        const std::string& drive) {
    const Scene scene = parse_scene(
        drive == "planar" || drive == "rounds" ? kFloorScene : kBlockScene, "scene.toml");
    Job job;
    write_drive(Simulator(scene, scene.drive(drive), scene.sensor(scene.drive(drive).sensor)),
                folder, job);
    return folder;
}

}  // namespace loopscope::test
