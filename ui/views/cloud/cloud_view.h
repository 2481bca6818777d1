#pragma once

#include <QWidget>

#include "ui/figure/figure_view.h"
#include "ui/views/cloud/cloud_controls.h"
#include "ui/views/cloud/cloud_renderer.h"
#include "ui/views/cloud/imgui_layer.h"

namespace loopscope::ui {

/// The selected pair in 3-D. The clouds are drawn on a thread of their own, so that a slow frame
/// never holds up the window.
class CloudView : public QWidget, public FigureView {
    Q_OBJECT

public:
    explicit CloudView(Inspector& inspector);
    ~CloudView() override;

    const CloudControls& controls() const { return controls_; }
    const OrbitCamera& camera() const { return camera_; }
    void set_alignment(Alignment alignment);

    /// While this is on, clicks pick the point pairs of the alignment by hand.
    void set_picking(bool picking);

    /// Where a place of the match's level frame is drawn, if it is before the camera.
    std::optional<QPointF> pixel_of(const Eigen::Vector3d& place) const;

    /// What is shown in place of the clouds if they cannot be drawn; otherwise empty.
    const QString& failure() const { return failure_; }

    /// The picture on screen is not yet the one asked for.
    bool is_drawing() const { return frames_shown_ != frames_asked_; }

    bool is_by_hand() const { return controls_.options.alignment == Alignment::by_hand; }

    FigureText figure_text() const override;
    void draw_figure(Paper& paper, const FigureText& text) override;

signals:
    void alignment_changed();

protected:
    bool event(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    bool start_opengl();
    Pose T_scene_query(const PairInspection& pair) const;
    double reach_m() const;
    void redraw();
    void run_controls();
    QRect cloud_area() const;
    CloudFrame frame_for(const QSize& size, double pixel_ratio) const;
    void request_frame();
    void pick_at(const QPointF& pixel);
    void camera_moved();
    void drag_query(const QPointF& drag_px, Qt::KeyboardModifiers modifiers);
    bool takes_key(int key) const;

    Inspector& inspector_;
    CloudControls controls_;
    OrbitCamera camera_;
    bool is_flat_ = false;          // The open drive is a 2-D LiDAR's.
    bool camera_is_users_ = false;  // else it frames each new pair
    std::optional<HoveredCell> hovered_;
    ImGuiLayer::Input input_;
    QPointF last_mouse_;
    bool is_dragging_ = false;
    bool is_picking_ = false;
    QPointF pressed_px_;
    CloudFrame asked_;  // The latest picture was asked to show this.
    QTimer settle_;     // runs while the camera moves

    QImage clouds_;
    QImage overlay_;
    QString failure_;
    int frames_asked_ = 0;
    int frames_shown_ = 0;

    std::unique_ptr<QOffscreenSurface> overlay_surface_;
    std::unique_ptr<QOffscreenSurface> cloud_surface_;
    std::unique_ptr<ImGuiLayer> imgui_;
    std::unique_ptr<CloudRenderer> renderer_;  // touched only on the worker's thread
    Worker worker_;
};

}  // namespace loopscope::ui
