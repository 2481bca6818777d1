#include "ui/views/plot/outcome_graph.h"

#include "ui/style/outcome_style.h"
#include "ui/views/pixel_sieve.h"

namespace loopscope::ui {

OutcomeGraph::OutcomeGraph(QCustomPlot* plot, Outcome outcome)
    : QCPGraph(plot->xAxis, plot->yAxis), outcome_(outcome) {
    setName(style_of(outcome).name.toLower());
    addToLegend();
    setLineStyle(lsNone);
    setAdaptiveSampling(false);
    setScatterStyle(QCPScatterStyle::ssDot);
}

void OutcomeGraph::drawScatterPlot(QCPPainter* painter, const QVector<QPointF>& points,
                                   const QCPScatterStyle& /*style*/) const {
    const MarkerStamp stamp(*painter, outcome_, kMarkerPx);
    PixelSieve sieve(clipRect());
    for (const QPointF& point : points) {
        if (sieve.passes(point)) stamp(point);
    }
}

void OutcomeGraph::drawLegendIcon(QCPPainter* painter, const QRectF& rect) const {
    MarkerStamp(*painter, outcome_, kMarkerPx)(rect.center());
}

}  // namespace loopscope::ui
