#pragma once

#include <QPointF>

#include "ui/views/cloud/offscreen_gl.h"

struct ImGuiContext;

namespace loopscope::ui {

/// Runs Dear ImGui on the GUI thread, into a transparent picture to lay over a view. Hovering a
/// control then costs no redrawing of the clouds.
class ImGuiLayer {
public:
    struct Input {
        QSize size;
        double pixel_ratio = 1;
        QPointF mouse{-1e6, -1e6};
        bool mouse_down = false;
    };

    explicit ImGuiLayer(QOffscreenSurface& surface);
    ~ImGuiLayer();

    QImage run(const Input& input, const std::function<void()>& build);

    /// Whether the mouse was over a control, or using one, in the last run.
    bool wants_mouse() const { return wants_mouse_; }

private:
    void load_font(double pixel_ratio);

    OffscreenGl gl_;
    ImGuiContext* context_;
    double font_ratio_ = 0;
    bool wants_mouse_ = false;
};

}  // namespace loopscope::ui
