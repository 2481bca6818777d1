#include "ui/style/outcome_style.h"

#include <QPainter>
#include <QPixmapCache>
#include <cmath>

#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

void paint_marker(QPainter& painter, const OutcomeStyle& style, double radius_px,
                  const QPointF& centre) {
    const QPainterPath shape =
        QTransform::fromScale(radius_px, radius_px).map(style.shape).translated(centre);
    if (style.filled) return painter.fillPath(shape, style.colour);
    painter.strokePath(
        shape, QPen(style.colour, 0.45 * radius_px, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
}

}  // namespace

OutcomeStyle style_of(Outcome outcome) {
    QPainterPath shape;
    switch (outcome) {
        case Outcome::true_loop:
            shape.addEllipse({0, 0}, 0.85, 0.85);
            return {"True",
                    "True positive",
                    "An accepted loop closure with the right place",
                    theme().true_loop,
                    Qt::SolidLine,
                    shape,
                    true};
        case Outcome::false_loop:
            for (const double y : {-0.9, 0.9}) {
                shape.moveTo(-0.9, y);
                shape.lineTo(0.9, -y);
            }
            return {"False",
                    "False positive",
                    "An accepted loop closure with the wrong place",
                    theme().false_loop,
                    Qt::DashLine,
                    shape,
                    false};
        case Outcome::missed:
            shape.addPolygon(QPolygonF({{0, -1}, {1, 0.8}, {-1, 0.8}}));
            shape.closeSubpath();
            return {"Missed",
                    "Missed loop",
                    "A false negative: a revisit for which no loop closure was accepted",
                    theme().missed,
                    Qt::DotLine,
                    shape,
                    false};
        case Outcome::unknown:
            shape.addPolygon(QPolygonF({{0, -1}, {1, 0}, {0, 1}, {-1, 0}}));
            shape.closeSubpath();
            return {"Unknown",
                    "Cannot tell",
                    "Accepted, and nothing tells whether it is the right place",
                    theme().accent,
                    Qt::DashDotLine,
                    shape,
                    false};
        case Outcome::no_loop:
            break;
    }
    shape.addEllipse({0, 0}, 0.45, 0.45);
    return {"None",        "True negative", "A new place, for which no loop closure was accepted",
            theme().muted, Qt::NoPen,       shape,
            true};
}

QString title_of(const Loop& loop, Outcome outcome) {
    return outcome == Outcome::false_loop && loop.is_beyond_radius ? "Beyond radius"
                                                                   : style_of(outcome).title;
}

QPixmap marker_of(Outcome outcome, double radius_px, double pixel_ratio) {
    const QString key = QString("outcome %1 %2 %3 %4")
                            .arg(static_cast<int>(outcome))
                            .arg(radius_px)
                            .arg(pixel_ratio)
                            .arg(theme().is_dark);
    QPixmap marker;
    if (QPixmapCache::find(key, &marker)) return marker;

    const int side = 2 * static_cast<int>(std::ceil((radius_px + 1.5) * pixel_ratio));
    marker = QPixmap(side, side);
    marker.setDevicePixelRatio(pixel_ratio);
    marker.fill(Qt::transparent);
    QPainter painter(&marker);
    painter.setRenderHint(QPainter::Antialiasing);
    paint_marker(painter, style_of(outcome), radius_px, QPointF(side, side) / pixel_ratio / 2);
    painter.end();
    QPixmapCache::insert(key, marker);
    return marker;
}

MarkerStamp::MarkerStamp(QPainter& painter, Outcome outcome, double radius_px)
    : painter_(painter),
      style_(style_of(outcome)),
      radius_px_(radius_px),
      picture_(theme().is_paper
                   ? QPixmap()
                   : marker_of(outcome, radius_px, painter.device()->devicePixelRatioF())) {}

void MarkerStamp::operator()(const QPointF& centre) const {
    if (picture_.isNull()) return paint_marker(painter_, style_, radius_px_, centre);
    painter_.drawPixmap((centre - QRectF({}, picture_.deviceIndependentSize()).center()).toPoint(),
                        picture_);
}

QString symbol_of(Consistency consistency) {
    return consistency == Consistency::confirmed  ? "✓"
           : consistency == Consistency::rejected ? "✗"
                                                  : "?";
}

QColor colour_of(Consistency consistency) {
    return consistency == Consistency::confirmed  ? theme().true_loop
           : consistency == Consistency::rejected ? theme().false_loop
                                                  : theme().accent;
}

}  // namespace loopscope::ui
