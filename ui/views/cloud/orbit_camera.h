#pragma once

#include <QPointF>
#include <algorithm>
#include <cmath>
#include <optional>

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

    Eigen::Vector3d right() const { return ahead().cross(Eigen::Vector3d::UnitZ()); }

    /// The view is this high at the focus.
    double view_height_m() const { return 2 * distance_m * std::tan(to_radians(kViewDeg / 2)); }

    /// Where a place appears, from the middle of the view and in its heights, with y downwards. It
    /// is empty behind the camera.
    std::optional<QPointF> project(const Eigen::Vector3d& place) const {
        const Eigen::Vector3d way = place - eye();
        const double depth_m = way.dot(focus - eye()) / distance_m;
        if (depth_m <= 0) return std::nullopt;
        return QPointF(way.dot(right()), -way.dot(up())) * distance_m / depth_m / view_height_m();
    }

    /// The way over the ground that looks like this drag, which is in heights of the view.
    Eigen::Vector3d ground_shift(const QPointF& drag) const {
        const double foreshortening = std::max(std::sin(to_radians(elevation_deg)), 0.3);
        return view_height_m() * (drag.x() * right() - drag.y() / foreshortening * ahead());
    }

    void orbit(const QPointF& drag_px) {
        heading_deg -= 0.35 * drag_px.x();
        elevation_deg = std::clamp(elevation_deg + 0.35 * drag_px.y(), -10.0, 90.0);
    }

    /// Slides over the ground; the drag is in heights of the view.
    void pan(const QPointF& drag) { focus -= ground_shift(drag); }

    void zoom(double factor) { distance_m = std::clamp(distance_m / factor, 2.0, 200'000.0); }

    void frame(const Eigen::Vector3d& centre, double radius_m) {
        focus = centre;
        distance_m = radius_m / std::tan(to_radians(kViewDeg / 2));
    }
};

}  // namespace loopscope::ui
