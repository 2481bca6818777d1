#include "ui/views/learn/score_card.h"

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "ui/style/contender_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

constexpr double kWidestInLines = 26;

QString with_unit(double value, int decimals, const char* unit) {
    return std::isfinite(value) ? qt(fixed(value, decimals) + unit).replace('-', u'−') : "–";
}

}  // namespace

ScoreCard::ScoreCard() {
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    setToolTip(plain_tooltip(
        "The distance between the two descriptors, against the method's threshold and its median "
        "distance to other places. A dash stands where the method gives no value."));
}

void ScoreCard::show_column(const lab::Column& column, int index) {
    column_ = column;
    index_ = index;
    update();
}

QSize ScoreCard::sizeHint() const {
    return {200, 6 * fontMetrics().height() + 10};
}

void ScoreCard::paintEvent(QPaintEvent* /*event*/) {
    if (!column_.pair) return;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    const double line = fontMetrics().height();
    const QRectF area(6, 4, std::min(width() - 12.0, kWidestInLines * line), line);
    QFont bold = font();
    bold.setWeight(QFont::DemiBold);
    painter.setFont(bold);
    painter.setPen(entrant_pen(index_).color());
    painter.drawText(
        area.topLeft() + QPointF(0, fontMetrics().ascent()),
        painter.fontMetrics().elidedText(qt(column_.label), Qt::ElideRight, width() - 12));
    painter.setFont(font());
    painter.setPen(theme().text);
    const double distance = column_.reading.distance;
    painter.drawText(area.translated(0, line), "distance " + with_unit(distance, 3, ""));
    if (std::isfinite(column_.baselines.threshold)) {
        const bool is_accepted = distance <= column_.baselines.threshold;
        painter.setPen(is_accepted ? theme().true_loop : theme().false_loop);
        painter.drawText(area.translated(0, line), Qt::AlignRight,
                         is_accepted ? "✓ same place" : "✗ missed");
    }
    paint_gauge(painter, area.adjusted(0, 2 * line + 2, 0, 3 * line));
    paint_poses(painter, area.translated(0, 4 * line + 2));
}

void ScoreCard::paint_gauge(QPainter& painter, const QRectF& area) const {
    const auto [threshold, other_places] = column_.baselines;
    const double distance = column_.reading.distance;
    const double most = std::isnan(other_places) ? std::fmax(2 * threshold, distance)
                                                 : 1.25 * std::fmax(threshold, other_places);
    const double line = fontMetrics().height();
    const double y = area.top() + 0.4 * line;
    const auto x_of = [&](double value) {
        return area.left() + area.width() * std::clamp(value / std::fmax(most, 1e-9), 0.0, 1.0);
    };
    painter.setPen(QPen(theme().border, 4, Qt::SolidLine, Qt::FlatCap));
    painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y));
    if (std::isfinite(threshold)) {
        painter.setPen(QPen(faded(theme().true_loop, 0.6F), 4, Qt::SolidLine, Qt::FlatCap));
        painter.drawLine(QPointF(area.left(), y), QPointF(x_of(threshold), y));
    }
    painter.setFont(small_font(*this));
    const bool is_threshold_first = !(threshold > other_places);
    for (const auto& [value, name, is_left] :
         {std::tuple(threshold, "threshold", is_threshold_first),
          std::tuple(other_places, "other places", !is_threshold_first)}) {
        if (!std::isfinite(value)) continue;
        const QString text = qformat("{} {:.{}f}", name, value, value < 0.1 ? 3 : 2);
        const double text_px = painter.fontMetrics().horizontalAdvance(text) + 1;
        // Each label keeps to its half, so that they never meet.
        const double from =
            is_left ? area.left() : std::min(area.center().x(), area.right() - text_px);
        const double left =
            std::clamp(x_of(value) - text_px / 2, from,
                       std::max(from, (is_left ? area.center().x() - 4 : area.right()) - text_px));
        painter.setPen(theme().muted);
        painter.drawLine(QPointF(x_of(value), y - 4), QPointF(x_of(value), y + 5));
        painter.drawText(QPointF(left, y + 5 + painter.fontMetrics().ascent()), text);
    }
    painter.setPen(QPen(theme().panel, 1.5));
    painter.setBrush(theme().text);
    if (!std::isnan(distance)) painter.drawEllipse(QPointF(x_of(distance), y), line / 3, line / 3);
}

void ScoreCard::paint_poses(QPainter& painter, const QRectF& area) const {
    painter.setFont(small_font(*this));
    const Pose2 truth = to_planar(*column_.pair->reference);
    const PoseError error{std::fmax(column_.reading.position_error_m, 0),
                          std::fmax(column_.reading.yaw_error_deg, 0)};
    QRectF row = area;
    for (const auto& [name, pose, colour] :
         {std::tuple("true", truth, theme().muted),
          std::tuple("found", column_.reading.estimate,
                     error.is_success() ? theme().text : theme().false_loop)}) {
        painter.setPen(colour);
        const auto cell = [&](double share, const QString& text) {
            painter.drawText(row.adjusted(share * row.width(), 0, 0, 0), Qt::AlignVCenter, text);
        };
        cell(0, name);
        cell(0.17, "x " + with_unit(pose.x, 1, " m"));
        cell(0.44, "y " + with_unit(pose.y, 1, " m"));
        cell(0.71, "yaw " + with_unit(pose.yaw_deg, 0, "°"));
        row.translate(0, area.height());
    }
}

}  // namespace loopscope::ui
