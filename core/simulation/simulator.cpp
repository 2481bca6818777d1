#include "core/simulation/simulator.h"

#include <algorithm>
#include <cmath>

#include "core/simulation/building.h"
#include "core/simulation/props.h"
#include "core/simulation/route.h"
#include "core/simulation/stereo_points.h"
#include "core/simulation/town.h"

namespace loopscope {
namespace {

constexpr double kSwayDeg = 0.25;
constexpr double kIntensityNoise = 0.02;

constexpr std::uint64_t kFirstScanStream = 100;

Mesh bus_mesh() {
    Mesh mesh;
    props::bus(mesh, Pose::Identity());
    return mesh;
}

/// Beam by beam, so that neighbouring rays point alike.
std::vector<Eigen::Vector3f> rays_of(const Sensor& sensor) {
    std::vector<Eigen::Vector3f> rays;
    for (int beam = 0; beam < sensor.beams; ++beam) {
        const double elevation =
            to_radians(std::lerp(sensor.lowest_deg, sensor.highest_deg,
                                 static_cast<double>(beam) / std::max(sensor.beams - 1, 1)));
        for (int column = 0; column < sensor.columns; ++column) {
            const double azimuth =
                to_radians(sensor.view_deg * ((column + 0.5) / sensor.columns - 0.5));
            rays.emplace_back(std::cos(elevation) * std::cos(azimuth),
                              std::cos(elevation) * std::sin(azimuth), std::sin(elevation));
        }
    }
    return rays;
}

}  // namespace

Simulator::Simulator(const Scene& scene, DrivePlan plan, Sensor sensor)
    : scene_text_(scene.text),
      plan_(std::move(plan)),
      sensor_(std::move(sensor)),
      town_(scene.ceiling_m > 0 ? build_storey(scene, plan_) : build_town(scene, plan_)),
      bus_(bus_mesh()),
      rays_(rays_of(sensor_)),
      poses_(follow_route(plan_, scene)) {
    Random random(plan_.seed, 2);
    for (Pose& pose : poses_) {
        pose.translate(Eigen::Vector3d(0, 0, sensor_.height_m));
        if (plan_.has_wheel_odometry) continue;  // A robot on a floor has no springs to sway on.
        pose.rotate(
            Eigen::AngleAxisd(to_radians(random.noise(kSwayDeg)), Eigen::Vector3d::UnitX()));
        pose.rotate(
            Eigen::AngleAxisd(to_radians(random.noise(kSwayDeg)), Eigen::Vector3d::UnitY()));
    }
}

Simulator::Simulator(const Mesh& mesh, Sensor sensor)
    : sensor_(std::move(sensor)),
      town_(mesh),
      bus_(bus_mesh()),
      rays_(rays_of(sensor_)),
      poses_{Pose(Eigen::Translation3d(0, 0, sensor_.height_m))} {}

Cloud Simulator::scan(std::size_t number) const {
    return cast(number, Pose::Identity(), rays_);
}

Cloud Simulator::scan_from(std::size_t number, const Pose& T_scan_sensor, int beams) const {
    if (beams == sensor_.beams || sensor_.is_planar()) return cast(number, T_scan_sensor, rays_);
    Sensor other = sensor_;
    other.beams = beams;
    return cast(number, T_scan_sensor, rays_of(other));
}

Cloud Simulator::cast(std::size_t number, const Pose& T_scan_sensor,
                      const std::vector<Eigen::Vector3f>& rays) const {
    std::vector<RayHit> hits(rays.size(), {static_cast<float>(sensor_.range_m)});
    town_.cast(poses_.at(number) * T_scan_sensor, rays, hits);
    const double travel_m = plan_.step_m * static_cast<double>(number);
    for (const Bus& bus : plan_.buses) {
        if (travel_m < bus.from_m || travel_m >= bus.to_m) continue;
        // The bus overtakes slowly, from 8 m behind to 8 m ahead.
        const double ahead_m = 16 * ((travel_m - bus.from_m) / (bus.to_m - bus.from_m) - 0.5);
        bus_.cast(Eigen::Translation3d(-ahead_m, -bus.left_m, sensor_.height_m) * T_scan_sensor,
                  rays, hits);
    }

    Random random(plan_.seed, kFirstScanStream + number);
    if (sensor_.is_stereo())
        return pick_stereo_points({poses_[number], rays, hits}, sensor_, plan_, random);
    Cloud cloud;
    cloud.reserve(hits.size());
    for (std::size_t i = 0; i < hits.size(); ++i) {
        if (hits[i].intensity < 0) continue;
        const Eigen::Vector3f point =
            rays[i] * static_cast<float>(hits[i].range_m + random.noise(sensor_.noise_m));
        const auto intensity =
            static_cast<float>(hits[i].intensity + random.noise(kIntensityNoise));
        cloud.push_back({point.x(), point.y(), point.z(), std::clamp(intensity, 0.0F, 1.0F)});
    }
    return cloud;
}

}  // namespace loopscope
