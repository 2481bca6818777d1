#include "ui/views/trajectory/changes_view.h"

#include <QMouseEvent>
#include <algorithm>
#include <array>

#include "core/diagnosis/loop_changes.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/figure_dialog.h"

namespace loopscope::ui {
namespace {

using Kind = LoopChange::Kind;

/// A loop that is now true, false or missed looks as it does everywhere else.
constexpr std::array<std::tuple<Kind, Outcome, const char*>, 4> kLooks = {
    {{Kind::gained, Outcome::true_loop, "gained"},
     {Kind::lost, Outcome::missed, "lost"},
     {Kind::false_added, Outcome::false_loop, "false added"},
     {Kind::false_removed, Outcome::no_loop, "false removed"}}};

}  // namespace

ChangesView::ChangesView(Tuner& tuner) : FigureView("Changes"), tuner_(tuner) {
    setMinimumSize(200, 120);
    setMouseTracking(true);
    offer_figure_export(this);
    connect(&tuner.session(), &Session::result_changed, this, [this] {
        map_ = DriveMap(*tuner_.session().study(), tuner_.session().result());
        // Their rings would look like false positives that were removed.
        map_.query_steps.clear();
        map_.map_steps.clear();
        resizeEvent(nullptr);
    });
    connect(&tuner, &Tuner::baseline_changed, this, &ChangesView::refresh);
    connect(&tuner.session(), &Session::result_changed, this, &ChangesView::refresh);
    connect(&tuner.session(), &Session::threshold_changed, this, &ChangesView::refresh);
}

void ChangesView::refresh() {
    const Result* result = tuner_.session().result();
    const auto& baseline = tuner_.baseline();
    changes_ = result != nullptr && baseline
                   ? changes_between(baseline->result, baseline->threshold, *result,
                                     tuner_.session().threshold())
                   : std::vector<LoopChange>();
    update();
}

FigureText ChangesView::figure_text() const {
    FigureText text = FigureView::figure_text();
    for (const auto& [kind, outcome, name] : kLooks) text.series << name;
    return text;
}

void ChangesView::resizeEvent(QResizeEvent* /*event*/) {
    if (!map_.queries.empty())
        camera_.fit(map_.all_places(false), QRectF(rect()).adjusted(14, 30, -14, -26));
}

void ChangesView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().panel);
    if (map_.queries.empty()) return;
    painter.setRenderHint(QPainter::Antialiasing);
    MapPainter layers(painter, map_, camera_);
    layers.paths(false);
    if (map_.is_to_scale) layers.scale_bar({10, height() - 8.0});
    painter.setFont(small_font());
    int left = 10;
    const QStringList names = series_names();
    for (const auto& [kind, outcome, own_name] : kLooks) {
        const bool is_gone = kind == Kind::false_removed;
        const QColor colour = is_gone ? theme().accent : style_of(outcome).colour;
        const MarkerStamp marker(painter, outcome, kMapMarkerPx + 0.6);
        const auto stamp = [&](const QPointF& at) {
            painter.setPen(QPen(colour, 1.4));
            painter.setBrush(Qt::NoBrush);
            is_gone ? painter.drawEllipse(at, 4, 4) : marker(at);
        };
        for (const LoopChange& change : changes_) {
            if (change.kind != kind) continue;
            painter.setPen(
                QPen(faded(colour, 0.6F), 0, is_gone ? Qt::DashLine : style_of(outcome).line));
            painter.drawLine(position_of(change),
                             camera_.project(map_.database[change.loop.match]));
            stamp(position_of(change));
        }
        const QString name = names.value(static_cast<int>(kind));
        if (name.isEmpty()) continue;
        const QString text =
            qformat("{} ", std::ranges::count(changes_, kind, &LoopChange::kind)) + name;
        stamp({left + 4.0, 12});
        painter.setPen(theme().text);
        painter.drawText(left + 13, 16, text);
        left += 24 + painter.fontMetrics().horizontalAdvance(text);
    }
}

const LoopChange* ChangesView::change_at(const QPointF& pixel) const {
    const auto apart_px = [&](const LoopChange& change) {
        return QLineF(position_of(change), pixel).length();
    };
    const auto nearest = std::ranges::min_element(changes_, {}, apart_px);
    return nearest != changes_.end() && apart_px(*nearest) < kMapPickPx ? &*nearest : nullptr;
}

void ChangesView::mouseMoveEvent(QMouseEvent* event) {
    const LoopChange* change = change_at(event->position());
    setCursor(change != nullptr ? Qt::PointingHandCursor : Qt::ArrowCursor);
    emit tuner_.inspector().readout(
        change == nullptr
            ? QString()
            : qformat("Scan {} to {}: {}. Click to inspect it.", change->loop.query,
                      change->loop.match, std::get<2>(kLooks[static_cast<int>(change->kind)])));
}

void ChangesView::mouseReleaseEvent(QMouseEvent* event) {
    const LoopChange* change = change_at(event->position());
    if (event->button() != Qt::LeftButton || change == nullptr) return;
    tuner_.inspector().select({change->loop.query, change->loop.match});
    emit tuner_.inspection_wanted();
}

}  // namespace loopscope::ui
