#include "core/site/sensor_view.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {
namespace {

constexpr double kAngleStepDeg = 15;

double range_class_m(double range_m) {
    return range_m <= 25 ? 25 : range_m <= 50 ? 50 : 100;
}

}  // namespace

std::string SensorView::text() const {
    const std::string narrow = view_deg < 360 ? fmt::format(", a view of {}°", view_deg) : "";
    if (is_flat) return fmt::format("a 2-D LiDAR with {} m of range{}", range_m, narrow);
    return fmt::format("{} m of range{}, {}° to {}° of elevation, {} m above the ground", range_m,
                       narrow, low_deg, high_deg, height_m);
}

SensorView measure_view(const std::vector<Cloud>& scans, bool has_ground) {
    std::vector<ScanMeasures> measures;
    std::vector<float> ranges_m;
    std::vector<double> elevations_deg;
    Eigen::Vector2d direction = Eigen::Vector2d::Zero();
    for (const Cloud& scan : scans) {
        const std::optional<GroundPlane>& ground =
            measures.emplace_back(measure_scan(scan, has_ground)).ground;
        for (const Point& point : ground ? transformed(scan, ground->T_level_sensor()) : scan) {
            ranges_m.push_back(std::hypot(point.x, point.y));
            elevations_deg.push_back(to_degrees(std::atan2(point.z, ranges_m.back())));
            direction += Eigen::Vector2d(point.x, point.y).normalized();
        }
    }
    const ScanProfile profile = make_profile(measures);
    const auto angle_up = [](double degrees) {
        return kAngleStepDeg * std::ceil(degrees / kAngleStepDeg) + 0.0;
    };
    const double view_deg = profile.is_narrow() ? angle_up(profile.view_deg) : 360;
    SensorView view{.height_m = std::max(std::round(2 * profile.sensor_height_m) / 2,
                                         profile.has_ground ? 0.5 : 0),
                    .range_m = range_class_m(quantile(std::move(ranges_m), 0.99)),
                    .low_deg = 0.0 - angle_up(-quantile(elevations_deg, 0.01)),
                    .high_deg = angle_up(quantile(elevations_deg, 0.99)),
                    .view_deg = view_deg,
                    .is_flat = profile.is_flat};
    if (profile.is_narrow())
        view.middle_deg =
            angle_up(to_degrees(std::atan2(direction.y(), direction.x())) - kAngleStepDeg / 2);
    return view;
}

}  // namespace loopscope
