#pragma once

#include <QWidget>

#include "ui/figure/figure_view.h"
#include "ui/views/map/map_renderer.h"

namespace loopscope::ui {

/// The whole drive's cloud in 3-D, with its trajectory and loops. It is drawn on a thread of its
/// own, so that a slow frame never holds up the window.
class MapView : public QWidget, public FigureView {
    Q_OBJECT

public:
    explicit MapView(PoseGraphSession& pose_graph);
    ~MapView() override;

    /// What the latest picture was asked to show.
    const MapFrame& frame() const { return frame_; }
    void set_options(const MapOptions& options);

    void fit();
    void look_from_above();
    void look_obliquely();

    /// Looks down on one joint scan from near by.
    void look_at(int scan);

    /// While this is on, clicks pick the two ends of a distance.
    void set_measuring(bool measuring);

    /// The picture on screen is not yet the final one.
    bool is_drawing() const { return frames_shown_ != frames_asked_ || settle_.isActive(); }

    FigureText figure_text() const override { return {figure_name(), frame_.loop_names}; }
    void draw_figure(Paper& paper, const FigureText& text) override;

signals:
    void picture_shown();

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    void follow_session();
    std::optional<Selection> joint_selection() const;
    void request_frame();
    void camera_moved();
    void click(const MapPane& pane, const QPointF& pixel, bool picks_second);
    void pick_second_place(const MapPane& pane, const QPointF& pixel);

    PoseGraphSession& pose_graph_;
    Inspector& inspector_;
    MapFrame frame_;
    bool camera_is_users_ = false;  // Otherwise it holds the whole map.
    bool is_measuring_ = false;
    bool is_dragging_ = false;
    QPointF last_mouse_;
    QTimer settle_;  // This runs while the camera moves.

    QImage picture_;
    QString failure_;
    int frames_asked_ = 0;
    int frames_shown_ = 0;

    std::unique_ptr<QOffscreenSurface> surface_;
    std::unique_ptr<MapRenderer> renderer_;  // Only the worker's thread touches this.
    Worker worker_;
};

}  // namespace loopscope::ui
