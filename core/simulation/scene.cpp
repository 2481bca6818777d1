#include "core/simulation/scene.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "core/base/toml_file.h"
#include "core/geometry/pose.h"

namespace loopscope {
namespace {

constexpr int kFormatVersion = 1;
constexpr double kFarthestM = 3000;
constexpr int kLargestSeed = 1'000'000'000;

template <typename Named>
const Named& find_named(const std::vector<Named>& items, std::string_view name,
                        std::string_view kind) {
    std::vector<std::string> names;
    for (const Named& item : items) {
        if (name.empty() || item.name == name) return item;
        names.push_back(item.name);
    }
    throw UsageError(fmt::format("The scene has no {0} {1}. Its {0}s are: {2}.", kind,
                                 excerpt(name), join(names)));
}

Eigen::Vector2d read_place(const toml::node& node) {
    const auto numbers = TomlReader::numbers(node, 2, kFarthestM);
    return {numbers[0], numbers[1]};
}

Frontage read_frontage(const TomlReader& street, std::string_view side) {
    static const std::vector<std::string> kNames = {"open", "houses", "shops", "flats",  "works",
                                                    "park", "wall",   "rooms", "campus", "woods"};
    const auto found = std::ranges::find(kNames, lower_case(street.text_or(side, "open")));
    if (found == kNames.end()) {
        throw error_at(street.node(side),
                       fmt::format("{} must be one of: {}.", side, join(kNames)));
    }
    return static_cast<Frontage>(found - kNames.begin());
}

Terrain read_terrain(const TomlReader& table) {
    table.allow_only({"relief_m", "wavelength_m"});
    return {table.number("relief_m", 0, 20), table.number("wavelength_m", 50, 5000)};
}

Street read_street(const TomlReader& table) {
    table.allow_only({"from", "to", "left", "right", "seed"});
    Street street{read_place(table.node("from")), read_place(table.node("to")),
                  read_frontage(table, "left"), read_frontage(table, "right"),
                  table.whole("seed", 0, kLargestSeed)};
    if ((street.to - street.from).norm() < 1) {
        throw error_at(table.node("to"), "the street is shorter than 1 m. Move one of its ends.");
    }
    return street;
}

Sensor read_sensor(const TomlReader& table) {
    table.allow_only({"name", "beams", "columns", "elevation_deg", "view_deg", "range_m", "noise_m",
                      "height_m", "stereo_points"});
    const auto elevation_deg = TomlReader::numbers(table.node("elevation_deg"), 2, 89);
    const int beams = table.whole("beams", 1, 256);
    if (beams == 1 &&
        (elevation_deg[0] != 0 || elevation_deg[1] != 0 || table.has("stereo_points")))
        throw error_at(table.node("beams"),
                       "a sensor with one beam is a 2-D LiDAR. Give it elevation_deg = [0, 0], and "
                       "no stereo_points.");
    return {
        .name = table.text("name"),
        .beams = beams,
        .columns = table.whole("columns", 8, 4096),
        .lowest_deg = elevation_deg[0],
        .highest_deg = elevation_deg[1],
        .view_deg = table.number("view_deg", 10, 360),
        .range_m = table.number("range_m", 5, 300),
        .noise_m = table.number("noise_m", 0, 1),
        .height_m = table.number("height_m", 0.2, 10),
        .stereo_points = table.has("stereo_points") ? table.whole("stereo_points", 10, 20000) : 0};
}

Bus read_bus(const TomlReader& table) {
    table.allow_only({"from_m", "to_m", "left_m"});
    return {table.number("from_m", 0, 1e6), table.number("to_m", 0, 1e6),
            table.number("left_m", -20, 20)};
}

std::vector<Waypoint> read_route(const TomlReader& table, const Scene& scene) {
    if (const auto name = table.node("route").value<std::string>()) {
        const auto earlier = std::ranges::find(scene.drives, *name, &DrivePlan::name);
        if (earlier != scene.drives.end()) return earlier->route;
        throw error_at(table.node("route"),
                       fmt::format("no earlier drive is named {}. Name one, or list the waypoints.",
                                   excerpt(*name)));
    }
    std::vector<Waypoint> route;
    for (const toml::node* item : table.items("route")) {
        const auto numbers = TomlReader::numbers(*item, 3, kFarthestM);
        const Waypoint waypoint{{numbers[0], numbers[1]}, numbers[2]};
        if (!route.empty() && (waypoint.place - route.back().place).norm() < 1) {
            throw error_at(*item, "this waypoint is within 1 m of the last. Remove it.");
        }
        route.push_back(waypoint);
    }
    if (route.size() < 2) {
        throw error_at(table.node("route"),
                       "a route needs two waypoints or more, each [x, y, lane].");
    }
    return route;
}

DrivePlan read_drive_plan(const TomlReader& table, const Scene& scene) {
    table.allow_only({"name", "sensor", "seed", "foliage", "step_m", "yaw_drift_deg_per_km",
                      "route", "buses", "snow", "sun_deg", "origin", "odometry"});
    DrivePlan plan{.name = table.text("name"),
                   .sensor = table.text("sensor"),
                   .seed = table.whole("seed", 0, kLargestSeed),
                   .foliage = table.number("foliage", 0, 1),
                   .step_m = table.number("step_m", 0.1, 50),
                   .yaw_drift_deg_per_km = table.number("yaw_drift_deg_per_km", -180, 180)};
    try {
        scene.sensor(plan.sensor);
    } catch (const UsageError& error) {
        throw error_at(table.node("sensor"), error.what());
    }
    plan.route = read_route(table, scene);
    const std::string origin = table.text_or("origin", "scene");
    if (origin != "scene" && origin != "start")
        throw error_at(table.node("origin"), "origin must be \"scene\" or \"start\".");
    plan.has_own_origin = origin == "start";
    const std::string odometry = table.text_or("odometry", "lidar");
    if (odometry != "lidar" && odometry != "wheels")
        throw error_at(table.node("odometry"), "odometry must be \"lidar\" or \"wheels\".");
    plan.has_wheel_odometry = odometry == "wheels";
    if (table.has("snow")) plan.snow = table.number("snow", 0, 1);
    if (table.has("sun_deg"))
        plan.sun_deg = Eigen::Vector2d(TomlReader::numbers(table.node("sun_deg"), 2, 360).data());
    for (const toml::node* item : table.items("buses"))
        plan.buses.push_back(read_bus(TomlReader(*item)));
    return plan;
}

}  // namespace

double Terrain::height_m(const Eigen::Vector2d& place) const {
    const Eigen::Vector2d phase = 2 * kPi / wavelength_m * place;
    return relief_m / 2 *
           (0.6 * std::sin(phase.x()) + 0.4 * std::sin(0.4 * phase.x() + 1.3 * phase.y()));
}

const DrivePlan& Scene::drive(std::string_view name) const {
    return find_named(drives, name, "drive");
}

const Sensor& Scene::sensor(std::string_view name) const {
    return find_named(sensors, name, "sensor");
}

Scene parse_scene(std::string_view text, const std::filesystem::path& file) {
    const toml::table document = parse_toml(text, file);
    const TomlReader root(document);
    root.check_format_version(kFormatVersion);
    root.allow_only({"format_version", "ceiling_m", "terrain", "street", "sensor", "drive"});
    Scene scene{std::string(text)};
    if (root.has("terrain")) scene.terrain = read_terrain(TomlReader(root.node("terrain")));
    if (root.has("ceiling_m")) scene.ceiling_m = root.number("ceiling_m", 2.3, 20);
    if (root.has("ceiling_m") && root.has("terrain"))
        throw error_at(root.node("terrain"),
                       "a scene with a ceiling has a flat floor. Remove one of the two.");
    for (const auto* item : root.items("street")) {
        const Street& street = scene.streets.emplace_back(read_street(TomlReader(*item)));
        if (scene.ceiling_m == 0 &&
            (street.left == Frontage::rooms || street.right == Frontage::rooms))
            throw error_at(*item, "rooms need a ceiling. Add ceiling_m at the top of the file.");
    }
    for (const auto* item : root.items("sensor"))
        scene.sensors.push_back(read_sensor(TomlReader(*item)));
    for (const auto* item : root.items("drive"))
        scene.drives.push_back(read_drive_plan(TomlReader(*item), scene));
    if (scene.streets.empty() || scene.drives.empty()) {
        throw InputError(
            file, "a scene needs a [[street]], a [[sensor]] and a [[drive]]. Add what is missing.");
    }
    return scene;
}

}  // namespace loopscope
