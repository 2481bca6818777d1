#pragma once

#include <Eigen/Geometry>
#include <QRectF>
#include <vector>

namespace loopscope::ui {

/// A parallel projection of (x, y, height) onto a widget: straight down, or turned and tilted.
class MapCamera {
public:
    QPointF project(const Eigen::Vector3d& place) const;
    double px_a_metre() const { return px_a_metre_; }

    /// With no tilt the view is from above, with x to the right and y up.
    void set_angles(double turn_deg, double tilt_deg);
    void orbit(const QPointF& drag_px);
    void pan(const QPointF& drag_px) { origin_px_ += drag_px; }
    void zoom(double factor, const QPointF& fixed_px);
    void fit(const std::vector<Eigen::Vector3d>& places, const QRectF& area);
    void centre_on(const Eigen::Vector3d& place, const QPointF& pixel, double px_a_metre);

private:
    Eigen::Vector3d pivot_ = Eigen::Vector3d::Zero();
    Eigen::Matrix<double, 2, 3> screen_axes_{{1, 0, 0}, {0, -1, 0}};
    QPointF origin_px_;
    double px_a_metre_ = 1;
    double turn_deg_ = 0;
    double tilt_deg_ = 0;
};

}  // namespace loopscope::ui
