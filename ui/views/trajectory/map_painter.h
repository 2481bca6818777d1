#pragma once

#include <QPainter>

#include "ui/session/inspector.h"
#include "ui/views/trajectory/drive_map.h"
#include "ui/views/trajectory/map_camera.h"

namespace loopscope::ui {

constexpr double kMapMarkerPx = 3.4;
constexpr double kMapPickPx = 9;

/// The loop whose marker or chord, or the keyframe, that is drawn at the pixel; null if none is
/// near.
const Loop* pick_loop(const Result& result, Threshold threshold, const DriveMap& map,
                      const MapCamera& camera, const QPointF& pixel);

/// Draws the layers of the trajectory view, through one camera.
class MapPainter {
public:
    MapPainter(QPainter& painter, const DriveMap& map, const MapCamera& camera)
        : painter_(painter), map_(map), camera_(camera) {}

    void paths(bool with_odometry);

    /// Colours the path by how far the scans corrected each step, with a colour bar.
    void corrections(const QPointF& bar_left_end);

    /// Draws the path's shadow on the ground and the time axis, which only the 3-D form has.
    void ground_and_time_axis();

    void loops(const Result& result, Threshold threshold, double marker_px,
               const std::function<bool(const Loop&)>& is_shown = {});

    /// The selected pair's reference poses, and where the method puts the query.
    void selection(const Inspector& inspector, double arrow_px);

    /// The selected match and its surroundings, magnified.
    void inset(const Inspector& inspector, const QRectF& area);

    void scale_bar(const QPointF& left_end);

    struct LegendEntry {
        QString name;
        std::function<void(const QPointF&)> paint_symbol;
    };
    std::vector<LegendEntry> legend_entries(bool with_odometry);

    /// Leaves out entries with no name. Returns the height of its last line in the view.
    double legend(const std::vector<LegendEntry>& entries, const QPointF& left_end,
                  double width_px);

    void polyline(const std::vector<Eigen::Vector3d>& places, const QPen& pen);

    /// Each map drive as a line, and a merged cloud's virtual scans as dots.
    void maps(const QPen& pen);

    void arrow(const Pose& T_world_scan, double height, double size_px, const QPen& pen,
               const QBrush& brush);

private:
    QPainter& painter_;
    const DriveMap& map_;
    const MapCamera& camera_;
};

void paint_dots(QPainter& painter, const MapCamera& camera, std::span<const Eigen::Vector3d> places,
                const QPen& pen);

}  // namespace loopscope::ui
