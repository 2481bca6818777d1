#include "ui/views/trajectory/small_map.h"

#include <QMouseEvent>

#include "core/project/placement.h"
#include "ui/style/contender_style.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

SmallMap::SmallMap(std::shared_ptr<const DriveMap> map, std::shared_ptr<const Result> result,
                   QString label, int style)
    : map_(std::move(map)), result_(std::move(result)), label_(std::move(label)), style_(style) {
    setMouseTracking(true);
    setToolTip(plain_tooltip(label_ + "\nClick a loop to inspect it."));
    offer_png_export(this, "trajectory");
}

void SmallMap::resizeEvent(QResizeEvent* /*event*/) {
    camera_.fit(map_->all_places(false), QRectF(rect()).adjusted(12, 42, -12, -10));
}

void SmallMap::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().panel);
    painter.drawPixmap(8, 6, contender_swatch(style_, devicePixelRatioF()));
    painter.setPen(theme().text);
    painter.drawText(40, 16, fontMetrics().elidedText(label_, Qt::ElideRight, width() - 44));

    const Threshold threshold = threshold_of(*result_);
    painter.setFont(small_font());
    painter.setPen(theme().muted);
    int left = 7;
    for (const Outcome outcome : {Outcome::true_loop, Outcome::false_loop, Outcome::missed}) {
        const auto count = std::ranges::count(
            result_->loops, outcome, [&](const Loop& loop) { return outcome_of(loop, threshold); });
        const QString text =
            QString::number(count) + (width() < 200 ? "" : " " + style_of(outcome).name.toLower());
        painter.drawPixmap(left, 22, marker_of(outcome, 3.4, devicePixelRatioF()));
        painter.drawText(left + 12, 31, text);
        left += 20 + painter.fontMetrics().horizontalAdvance(text);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    MapPainter layers(painter, *map_, camera_);
    layers.paths(false);
    layers.loops(*result_, threshold, 2.4);
}

void SmallMap::mouseMoveEvent(QMouseEvent* event) {
    const bool on_loop =
        pick_loop(*result_, threshold_of(*result_), *map_, camera_, event->position()) != nullptr;
    setCursor(on_loop ? Qt::PointingHandCursor : Qt::ArrowCursor);
}

void SmallMap::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton) return;
    if (const Loop* loop =
            pick_loop(*result_, threshold_of(*result_), *map_, camera_, event->position()))
        emit query_clicked(loop->query);
}

}  // namespace loopscope::ui
