#pragma once

#include "ui/views/image/axes_view.h"

namespace loopscope::ui {

/// The query's and the match's 2-D points in one frame, seen from above with x up.
class OverlayView : public AxesView {
    Q_OBJECT

public:
    explicit OverlayView(const QString& name) : AxesView(name) {}

    void show_overlay(const TraceOverlay& overlay);

protected:
    void paint_content(QPainter& painter) override;
    void hover(const std::optional<QPointF>& place) override;

private:
    TraceOverlay overlay_;
    double reach_m_ = 1;
};

}  // namespace loopscope::ui
