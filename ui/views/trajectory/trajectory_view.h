#pragma once

#include <QWidget>

#include "ui/figure/figure_view.h"
#include "ui/session/inspector.h"
#include "ui/views/trajectory/drive_map.h"
#include "ui/views/trajectory/map_camera.h"

namespace loopscope::ui {

class MapPainter;

/// The drive with its loops as chords. A click selects a keyframe or a chord; with Shift, it picks
/// the match by hand.
class TrajectoryView : public QWidget, public FigureView {
    Q_OBJECT

public:
    explicit TrajectoryView(Inspector& inspector);

    /// The 3-D form, in which a revisit passes above the first visit.
    void set_time_as_height(bool on);
    void set_odometry_shown(bool shown);
    /// Shows how far the scans corrected each step of the odometry, in place of the loops.
    void set_corrections_shown(bool shown);
    void fit();

    FigureText figure_text() const override;
    void draw_figure(Paper& paper, const FigureText& text) override;

    QPointF position_of(int query_scan) const {
        return camera_.project(map_.queries.at(query_scan));
    }

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    bool odometry_is_drawn() const { return odometry_shown_ && !map_.odometry.empty(); }
    bool corrections_are_drawn() const { return corrections_shown_ && !map_.corrections_m.empty(); }
    void paint_loops(MapPainter& layers) const;
    void camera_moved(bool by_user);
    QRectF emptiest_corner() const;
    const Loop* loop_at(const QPointF& pixel) const;
    std::optional<int> database_scan_at(const QPointF& pixel) const;

    Inspector& inspector_;
    DriveMap map_;
    std::shared_ptr<const EstimatedReference> drawn_estimate_;
    std::shared_ptr<const JointOdometry> drawn_odometry_;
    MapCamera camera_;
    bool time_as_height_ = false;
    bool odometry_shown_ = false;
    bool corrections_shown_ = false;
    bool fitted_ = true;  // the user has not moved the camera, so it follows the widget's size
    QPixmap backdrop_;    // what does not change with the threshold or the selection
    QPixmap inset_;       // It does not depend on the threshold either.
    QRectF inset_area_;
    QPointF last_mouse_;
    bool dragged_ = false;
};

}  // namespace loopscope::ui
