#include "ui/views/map/links_view.h"

#include <QPainter>

#include "ui/style/theme.h"

namespace loopscope::ui {

constexpr double kDiscPx = 11;

void LinksView::show_links(const SessionLinks& links, std::vector<QColor> colours) {
    loops_ = links.loops;
    colours_ = std::move(colours);
    update();
}

QPointF LinksView::centre_of(int session) const {
    const double radius_px =
        loops_.rows() > 1 ? std::min(width(), height()) / 2.0 - kDiscPx - 4 : 0;
    const double turn = 2 * kPi * session / static_cast<double>(loops_.rows());
    return QRectF(rect()).center() + radius_px * QPointF(std::sin(turn), -std::cos(turn));
}

void LinksView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    const auto write = [&](const QPointF& middle, int number, const QColor& ink,
                           const QColor& paper) {
        QRectF patch = fontMetrics().boundingRect(QString::number(number)).adjusted(-2, 0, 2, 0);
        patch.moveCenter(middle);
        painter.fillRect(patch, paper);
        painter.setPen(ink);
        painter.drawText(patch, Qt::AlignCenter, QString::number(number));
    };
    for (int one = 0; one < loops_.rows(); ++one) {
        for (int other = 0; other < one; ++other) {
            if (loops_(one, other) == 0) continue;
            const QLineF line(centre_of(one), centre_of(other));
            painter.setPen(QPen(theme().muted, 1 + std::log10(loops_(one, other))));
            painter.drawLine(line);
            // Lines cross at their middles, so the count stands to one side of that.
            write(line.pointAt(loops_.rows() > 3 ? 0.4 : 0.5), loops_(one, other), theme().text,
                  theme().panel);
        }
    }
    for (int session = 0; session < loops_.rows(); ++session) {
        const QColor& colour = colours_[session];
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour);
        painter.drawEllipse(centre_of(session), kDiscPx, kDiscPx);
        write(centre_of(session), session + 1, qGray(colour.rgb()) > 120 ? Qt::black : Qt::white,
              Qt::transparent);
    }
}

}  // namespace loopscope::ui
