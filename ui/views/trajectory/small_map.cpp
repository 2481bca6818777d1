#include "ui/views/trajectory/small_map.h"

#include <QMouseEvent>

#include "core/project/placement.h"
#include "ui/style/contender_style.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/figure_dialog.h"

namespace loopscope::ui {

constexpr std::array kCountedOutcomes = {Outcome::true_loop, Outcome::false_loop, Outcome::missed};

SmallMap::SmallMap(std::shared_ptr<const DriveMap> map, std::shared_ptr<const Result> result,
                   QString label, int style)
    : FigureView(label),
      map_(std::move(map)),
      result_(std::move(result)),
      label_(std::move(label)),
      style_(style) {
    setMouseTracking(true);
    setToolTip(plain_tooltip(label_ + "\nClick a loop to inspect it."));
    offer_figure_export(this);
}

FigureText SmallMap::figure_text() const {
    FigureText text = FigureView::figure_text();
    for (const Outcome outcome : kCountedOutcomes) text.series << style_of(outcome).name.toLower();
    return text;
}

void SmallMap::resizeEvent(QResizeEvent* /*event*/) {
    camera_.fit(map_->all_places(false), QRectF(rect()).adjusted(12, 42, -12, -10));
}

void SmallMap::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().panel);
    if (theme().is_paper) {
        painter.translate(0, -18);  // The figure has a title of its own.
    } else {
        painter.drawPixmap(8, 6, contender_swatch(style_, devicePixelRatioF()));
        painter.setPen(theme().text);
        painter.drawText(40, 16, fontMetrics().elidedText(label_, Qt::ElideRight, width() - 44));
    }

    const Threshold threshold = threshold_of(*result_);
    painter.setFont(small_font());
    painter.setPen(theme().muted);
    int left = 7;
    const QStringList names = series_names();
    for (int i = 0; i < names.size(); ++i) {
        if (names[i].isEmpty()) continue;
        const Outcome outcome = kCountedOutcomes.at(i);
        const auto count = std::ranges::count(
            result_->loops, outcome, [&](const Loop& loop) { return outcome_of(loop, threshold); });
        const QString text =
            QString::number(count) + (width() < 200 && !theme().is_paper ? "" : " " + names[i]);
        MarkerStamp(painter, outcome, kMapMarkerPx)({left + 5.0, 27});
        painter.drawText(left + 12, 31, text);
        left += 20 + painter.fontMetrics().horizontalAdvance(text);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    MapPainter layers(painter, *map_, camera_);
    layers.paths(false);
    layers.loops(*result_, threshold, 2.4);
    if (theme().is_paper && map_->is_to_scale) layers.scale_bar({10, height() + 12.0});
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
