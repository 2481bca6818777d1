#include "ui/panels/stage_strip.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolTip>

#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

StageStrip::StageStrip() {
    setFixedHeight(36);
}

void StageStrip::show_marks(std::vector<StageMark> marks) {
    marks_ = std::move(marks);
    setVisible(!marks_.empty());
    update();
}

bool StageStrip::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip || marks_.empty()) return QWidget::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const StageMark& mark =
        marks_.at(std::clamp(help->x(), 0, width() - 1) * marks_.size() / width());
    QToolTip::showText(help->globalPos(), plain_tooltip(qt(mark.remark)), this);
    return true;
}

void StageStrip::paintEvent(QPaintEvent* /*event*/) {
    using State = StageMark::State;
    constexpr double kRadiusPx = 8;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(small_font());
    const double step_px = width() / static_cast<double>(marks_.size());
    painter.setPen(QPen(theme().border, 2));
    painter.drawLine(QPointF(step_px / 2, 10), QPointF(width() - step_px / 2, 10));
    const auto lost = std::ranges::find(marks_, State::wrong, &StageMark::state);
    QPointF centre(step_px / 2, 10);
    for (auto mark = marks_.begin(); mark != marks_.end(); ++mark, centre.rx() += step_px) {
        const QColor colour = mark->state == State::right   ? theme().true_loop
                              : mark->state == State::wrong ? theme().false_loop
                                                            : theme().muted;
        painter.setPen(QPen(mark->state == State::idle ? theme().border : colour, 1.4));
        painter.setBrush(mark == lost ? colour : theme().panel);
        painter.drawEllipse(centre, kRadiusPx, kRadiusPx);
        painter.setPen(mark == lost ? theme().panel : colour);
        painter.drawText(QRectF(centre - QPointF(8, 8), QSizeF(16, 16)), Qt::AlignCenter,
                         mark->state == State::right   ? "✓"
                         : mark->state == State::wrong ? "✕"
                                                       : "–");
        painter.setPen(mark == lost ? colour : theme().muted);
        painter.drawText(QRectF(centre.x() - step_px, 21, 2 * step_px, 14), Qt::AlignCenter,
                         qt(mark->name));
    }
}

}  // namespace loopscope::ui
