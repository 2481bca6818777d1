#pragma once

#include <QPainter>

#include "ui/session/inspector.h"
#include "ui/views/trajectory/drive_map.h"
#include "ui/views/trajectory/map_camera.h"

namespace loopscope::ui {

/// The far end of a loop's chord: the match, or for a miss the place that it should have found.
int chord_end(const Loop& loop, Outcome outcome);

/// Draws the layers of the trajectory view, through one camera.
class MapPainter {
public:
    MapPainter(QPainter& painter, const DriveMap& map, const MapCamera& camera,
               const Inspector& inspector)
        : painter_(painter), map_(map), camera_(camera), inspector_(inspector) {}

    void paths(bool with_odometry);

    /// For the 3-D form: the path's shadow on the ground, and the time axis.
    void ground_and_time_axis();

    void loops();

    /// The selected pair's reference poses, and where the method puts the query.
    void selection(double arrow_px);

    /// The selected match and its surroundings, magnified.
    void inset(const QRectF& area);

    void scale_bar(const QPointF& left_end);
    void legend(const QPointF& left_end, double width_px, bool with_odometry);

private:
    void polyline(const std::vector<Eigen::Vector3d>& places, const QPen& pen);
    void arrow(const Pose& T_world_scan, double height, double size_px, const QPen& pen,
               const QBrush& brush);

    QPainter& painter_;
    const DriveMap& map_;
    const MapCamera& camera_;
    const Inspector& inspector_;
};

}  // namespace loopscope::ui
