#include "core/simulation/stereo_points.h"

#include <algorithm>
#include <cmath>

namespace loopscope {
namespace {

constexpr double kAmbientLight = 0.45;
constexpr double kSnowReflectance = 0.9;
constexpr double kMeanGrey = 110;  // the camera's automatic exposure aims at this
constexpr double kGreyNoise = 4;
constexpr double kNoiseRangeM = 10;   // where the depth error is the sensor's noise_m
constexpr double kFlatWeight = 0.03;  // of a pixel with no edge

/// Blotches a few metres across that stay with the place, from 0.75 to 1.25.
double texture_at(const Eigen::Vector3d& place) {
    return 1 + 0.15 * std::sin(0.9 * place.x() + 2 * std::sin(0.7 * place.y())) +
           0.1 * std::sin(1.3 * place.y() + 1.1 * place.z());
}

/// Zero where a ray meets only sky.
std::vector<double> radiances_of(const CameraView& view, const DrivePlan& plan) {
    const Eigen::Vector3d to_sun =
        Eigen::AngleAxisd(to_radians(plan.sun_deg.x()), Eigen::Vector3d::UnitZ()) *
        Eigen::AngleAxisd(to_radians(-plan.sun_deg.y()), Eigen::Vector3d::UnitY()) *
        Eigen::Vector3d::UnitX();
    std::vector<double> radiances(view.hits.size());
    for (std::size_t i = 0; i < radiances.size(); ++i) {
        const RayHit& hit = view.hits[i];
        if (hit.intensity < 0) continue;
        const Eigen::Vector3d normal = view.T_world_sensor.linear() * hit.normal.cast<double>();
        const double bare =
            hit.reflectance *
            texture_at(view.T_world_sensor * (hit.range_m * view.rays[i]).cast<double>());
        const double reflectance =
            std::lerp(bare, kSnowReflectance, normal.z() > 0.5 ? plan.snow : 0);
        radiances[i] =
            reflectance * (kAmbientLight + (1 - kAmbientLight) * std::max(0.0, normal.dot(to_sun)));
    }
    return radiances;
}

}  // namespace

Cloud pick_stereo_points(const CameraView& view, const Sensor& camera, const DrivePlan& plan,
                         Random& random) {
    const std::vector<double> radiances = radiances_of(view, plan);
    std::vector<std::pair<double, std::size_t>> draws;
    double total = 0;
    for (std::size_t i = camera.columns; i < radiances.size(); ++i) {
        if (view.hits[i].intensity < 0 || i % camera.columns == 0) continue;
        total += radiances[i];
        const double edge = std::abs(radiances[i] - radiances[i - 1]) +
                            std::abs(radiances[i] - radiances[i - camera.columns]);
        // The least of exponential draws at these rates are a weighted sample.
        draws.emplace_back(-std::log1p(-random.uniform()) / (kFlatWeight + edge), i);
    }
    const double exposure = kMeanGrey * static_cast<double>(draws.size()) / std::max(total, 1e-9);
    const auto count = std::min<std::ptrdiff_t>(camera.stereo_points, std::ssize(draws));
    std::ranges::partial_sort(draws, draws.begin() + count);

    Cloud cloud;
    for (const auto& [draw, i] : std::span(draws).first(count)) {
        const double range_m = view.hits[i].range_m;
        const double error_m = random.noise(camera.noise_m * std::pow(range_m / kNoiseRangeM, 2));
        const Eigen::Vector3f point =
            view.rays[i] * static_cast<float>(std::max(range_m + error_m, 0.1));
        const double grey =
            std::clamp(exposure * radiances[i] + random.noise(kGreyNoise), 0.0, 255.0);
        cloud.push_back({point.x(), point.y(), point.z(), static_cast<float>(grey)});
    }
    return cloud;
}

}  // namespace loopscope
