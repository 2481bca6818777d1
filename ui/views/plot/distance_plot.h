#pragma once

#include "ui/views/plot/threshold_plot.h"

namespace loopscope::ui {

/// A plot with a score along x, on which the threshold is an upright line.
class DistancePlot : public ThresholdPlot {
    Q_OBJECT

public:
    QPointF handle_position() const override;

protected:
    DistancePlot(const QString& title, Inspector& inspector, std::optional<Score> score = {});

    void show_threshold(const Result& result) override;
    double threshold_at(const QPointF& pixel) const override;
    Qt::CursorShape cursor_at(const QPointF& /*pixel*/) const override { return Qt::SplitHCursor; }

private:
    /// A narrow plot has no room for both side by side, so the label then goes below the legend.
    void keep_label_off_legend();

    QCPItemStraightLine* line_;
    QCPItemText* label_;
};

}  // namespace loopscope::ui
