#include "ui/views/axes.h"

#include "ui/style/text.h"
#include "ui/views/ticks.h"

namespace loopscope::ui {
namespace {

/// One tick alone gives no scale, so the ticks then move closer together.
std::vector<double> ticks_of(const Axis& axis, double count) {
    const bool is_angle = axis.quantity.unit == "°";
    const std::vector<double> ticks = ticks_between(axis.from, axis.to, count, is_angle);
    return ticks.size() > 1 ? ticks : ticks_between(axis.from, axis.to, 2 * count, is_angle);
}

}  // namespace

void paint_axes(QPainter& painter, const QRectF& area, const Axis& across,
                const std::optional<Axis>& down, double scale) {
    const auto share_of = [](const Axis& axis, double value) {
        return (value - axis.from) / (axis.to - axis.from);
    };
    const double label_px =
        std::max(34 * scale,
                 8.0 + painter.fontMetrics().horizontalAdvance(tick_text(std::round(across.from))));
    for (const double tick : ticks_of(across, area.width() / label_px)) {
        const double x = area.left() + share_of(across, tick) * area.width();
        painter.drawLine(QPointF(x, area.bottom()), QPointF(x, area.bottom() + 2));
        painter.drawText(QRectF(x - 30, area.bottom() + 2, 60, 12 * scale),
                         Qt::AlignCenter | Qt::TextDontClip, tick_text(tick));
    }
    painter.drawText(QRectF(area.center().x() - 100, area.bottom() + 14 * scale, 200, 13 * scale),
                     Qt::AlignCenter | Qt::TextDontClip, qt(across.quantity.title()));
    if (!down) return;
    int widest = 0;
    for (const double tick : ticks_of(*down, area.height() / (26 * scale))) {
        const double y = area.top() + share_of(*down, tick) * area.height();
        painter.drawLine(QPointF(area.left() - 3, y), QPointF(area.left() - 1, y));
        painter.drawText(QRectF(area.left() - 65, y - 6 * scale, 60, 12 * scale),
                         Qt::AlignRight | Qt::AlignVCenter | Qt::TextDontClip, tick_text(tick));
        widest = std::max(widest, painter.fontMetrics().horizontalAdvance(tick_text(tick)));
    }
    painter.save();
    painter.translate(std::max(area.left() - widest - 20 * scale, 0.0), area.center().y());
    painter.rotate(-90);
    painter.drawText(QRectF(-100, 0, 200, 13 * scale), Qt::AlignCenter | Qt::TextDontClip,
                     qt(down->quantity.title()));
    painter.restore();
}

}  // namespace loopscope::ui
