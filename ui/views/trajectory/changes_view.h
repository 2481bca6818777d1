#pragma once

#include <vector>

#include <QWidget>

#include "core/diagnosis/loop_changes.h"
#include "ui/figure/figure_view.h"
#include "ui/session/tuner.h"
#include "ui/views/trajectory/map_painter.h"

namespace loopscope::ui {

/// The loops that the present setting gains and loses against the baseline, on the trajectory. A
/// click inspects one.
class ChangesView : public QWidget, public FigureView {
    Q_OBJECT

public:
    explicit ChangesView(Tuner& tuner);

    FigureText figure_text() const override;

    const std::vector<LoopChange>& changes() const { return changes_; }
    QPointF position_of(const LoopChange& change) const {
        return camera_.project(map_.queries[change.loop.query]);
    }

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    void refresh();
    const LoopChange* change_at(const QPointF& pixel) const;

    Tuner& tuner_;
    DriveMap map_;
    MapCamera camera_;
    std::vector<LoopChange> changes_;
};

}  // namespace loopscope::ui
