#pragma once

#include <qcustomplot.h>

#include "core/evaluation/loop.h"

namespace loopscope::ui {

/// Points of one outcome.
class OutcomeGraph : public QCPGraph {
public:
    static constexpr double kMarkerPx = 2.6;

    OutcomeGraph(QCustomPlot* plot, Outcome outcome);

protected:
    void drawScatterPlot(QCPPainter* painter, const QVector<QPointF>& points,
                         const QCPScatterStyle& style) const override;
    void drawLegendIcon(QCPPainter* painter, const QRectF& rect) const override;

private:
    Outcome outcome_;
};

}  // namespace loopscope::ui
