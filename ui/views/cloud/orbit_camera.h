#pragma once

#include <QPointF>
#include <algorithm>
#include <cmath>

#include "core/geometry/pose.h"

namespace loopscope::ui {

/// A camera that circles a point and keeps z upright.
struct OrbitCamera {
    static constexpr double kViewDeg = 30;

    Eigen::Vector3d focus = Eigen::Vector3d::Zero();
    double distance_m = 100;
    double heading_deg = 65;  // 0 looks along +x
    double elevation_deg = 42;

    Eigen::Vector3d ahead() const {
        return {std::cos(to_radians(heading_deg)), std::sin(to_radians(heading_deg)), 0};
    }

    Eigen::Vector3d eye() const {
        const double elevation = to_radians(elevation_deg);
        return focus + distance_m * (std::sin(elevation) * Eigen::Vector3d::UnitZ() -
                                     std::cos(elevation) * ahead());
    }

    Eigen::Vector3d up() const {
        const double elevation = to_radians(elevation_deg);
        return std::cos(elevation) * Eigen::Vector3d::UnitZ() + std::sin(elevation) * ahead();
    }

    void orbit(const QPointF& drag_px) {
        heading_deg -= 0.35 * drag_px.x();
        elevation_deg = std::clamp(elevation_deg + 0.35 * drag_px.y(), -10.0, 90.0);
    }

    /// Slides over the ground; the drag is in heights of the view.
    void pan(const QPointF& drag) {
        const double view_m = 2 * distance_m * std::tan(to_radians(kViewDeg / 2));
        focus += view_m * (drag.y() * ahead() + drag.x() * Eigen::Vector3d::UnitZ().cross(ahead()));
    }

    void zoom(double factor) { distance_m = std::clamp(distance_m / factor, 2.0, 20'000.0); }

    void frame(const Eigen::Vector3d& centre, double radius_m) {
        focus = centre;
        distance_m = radius_m / std::tan(to_radians(kViewDeg / 2));
    }
};

}  // namespace loopscope::ui
