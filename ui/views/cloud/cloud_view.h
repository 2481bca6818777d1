#pragma once

#include <QWidget>

#include "ui/views/cloud/cloud_controls.h"
#include "ui/views/cloud/cloud_renderer.h"
#include "ui/views/cloud/imgui_layer.h"

namespace loopscope::ui {

/// The selected pair in 3-D. The clouds are drawn on a thread of their own, so that a slow frame
/// never holds up the window.
class CloudView : public QWidget {
    Q_OBJECT

public:
    explicit CloudView(Inspector& inspector);
    ~CloudView() override;

    const CloudControls& controls() const { return controls_; }
    const OrbitCamera& camera() const { return camera_; }
    void set_alignment(Alignment alignment);

    /// What is shown in place of the clouds if they cannot be drawn; otherwise empty.
    const QString& failure() const { return failure_; }

    /// The picture on screen is not yet the one asked for.
    bool is_drawing() const { return frames_shown_ != frames_asked_; }

    bool is_by_hand() const { return controls_.options.alignment == Alignment::by_hand; }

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
    void request_frame();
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
    Pose drawn_by_hand_ = Pose::Identity();
    QTimer settle_;  // runs while the camera moves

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
