#include "ui/views/trajectory/map_camera.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/pose.h"

namespace loopscope::ui {

constexpr double kDegreesAPixel = 0.4;
constexpr double kMostPxAMetre = 200;
constexpr double kLeastPxAMetre = 1e-6;

QPointF MapCamera::project(const Eigen::Vector3d& place) const {
    const Eigen::Vector2d offset = px_a_metre_ * screen_axes_ * (place - pivot_);
    return origin_px_ + QPointF(offset.x(), offset.y());
}

void MapCamera::set_angles(double turn_deg, double tilt_deg) {
    turn_deg_ = turn_deg;
    tilt_deg_ = std::clamp(tilt_deg, 0.0, 88.0);
    const double turn = to_radians(turn_deg_);
    const double tilt = to_radians(tilt_deg_);
    screen_axes_ << std::cos(turn), -std::sin(turn), 0,  //
        -std::cos(tilt) * std::sin(turn), -std::cos(tilt) * std::cos(turn), -std::sin(tilt);
}

void MapCamera::orbit(const QPointF& drag_px) {
    set_angles(turn_deg_ + kDegreesAPixel * drag_px.x(), tilt_deg_ - kDegreesAPixel * drag_px.y());
}

void MapCamera::zoom(double factor, const QPointF& fixed_px) {
    const double zoomed = std::clamp(px_a_metre_ * factor, kLeastPxAMetre, kMostPxAMetre);
    origin_px_ = fixed_px + (origin_px_ - fixed_px) * zoomed / px_a_metre_;
    px_a_metre_ = zoomed;
}

void MapCamera::fit(const std::vector<Eigen::Vector3d>& places, const QRectF& area) {
    if (places.empty()) return;
    Eigen::AlignedBox3d world;
    Eigen::AlignedBox2d screen;
    for (const Eigen::Vector3d& place : places) {
        world.extend(place);
        screen.extend(screen_axes_ * place);
    }
    const Eigen::Vector2d size_m = screen.sizes().cwiseMax(5.0);
    px_a_metre_ =
        std::max(std::min(area.width() / size_m.x(), area.height() / size_m.y()), kLeastPxAMetre);
    pivot_ = world.center();
    const Eigen::Vector2d off_centre = px_a_metre_ * (screen_axes_ * pivot_ - screen.center());
    origin_px_ = area.center() + QPointF(off_centre.x(), off_centre.y());
}

void MapCamera::centre_on(const Eigen::Vector3d& place, const QPointF& pixel, double px_a_metre) {
    pivot_ = place;
    origin_px_ = pixel;
    px_a_metre_ = px_a_metre;
}

}  // namespace loopscope::ui
