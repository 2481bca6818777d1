#include "ui/views/plot/outcome_graph.h"

#include "ui/style/outcome_style.h"
#include "ui/views/pixel_sieve.h"

namespace loopscope::ui {

OutcomeGraph::OutcomeGraph(QCustomPlot* plot, Outcome outcome)
    : QCPGraph(plot->xAxis, plot->yAxis), outcome_(outcome) {
    setLineStyle(lsNone);
    setAdaptiveSampling(false);
    setScatterStyle(QCPScatterStyle::ssDot);
}

void OutcomeGraph::drawScatterPlot(QCPPainter* painter, const QVector<QPointF>& points,
                                   const QCPScatterStyle& /*style*/) const {
    if (painter->modes().testFlag(QCPPainter::pmVectorized)) {
        const OutcomeStyle style = style_of(outcome_);
        const QPainterPath shape = QTransform::fromScale(kMarkerPx, kMarkerPx).map(style.shape);
        painter->setPen(style.filled ? QPen(Qt::NoPen) : QPen(style.colour, 1));
        painter->setBrush(style.filled ? QBrush(style.colour) : QBrush());
        for (const QPointF& point : points) painter->drawPath(shape.translated(point));
        return;
    }
    const QPixmap marker = marker_of(outcome_, kMarkerPx, parentPlot()->devicePixelRatioF());
    const double half = marker.deviceIndependentSize().width() / 2;
    PixelSieve sieve(clipRect());
    for (const QPointF& point : points) {
        if (sieve.passes(point))
            painter->drawPixmap((point - QPointF(half, half)).toPoint(), marker);
    }
}

}  // namespace loopscope::ui
