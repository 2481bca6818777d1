#pragma once

#include <qcustomplot.h>

#include "core/evaluation/loop.h"

namespace loopscope::ui {

/// Points of one outcome. It stamps a picture on screen, which is fast, and draws true shapes in a
/// PDF.
class OutcomeGraph : public QCPGraph {
public:
    static constexpr double kMarkerPx = 2.6;

    OutcomeGraph(QCustomPlot* plot, Outcome outcome);

protected:
    void drawScatterPlot(QCPPainter* painter, const QVector<QPointF>& points,
                         const QCPScatterStyle& style) const override;

private:
    Outcome outcome_;
};

}  // namespace loopscope::ui
