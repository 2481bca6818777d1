#include "ui/views/plot/threshold_plot.h"

#include "core/diagnosis/verdict.h"
#include "core/tuning/threshold_curves.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

ThresholdPlot::ThresholdPlot(const QString& title, Inspector& inspector, std::optional<Score> score)
    : Plot(title), inspector_(inspector), own_score_(score) {
    connect(&session(), &Session::result_changed, this, &ThresholdPlot::rebuild);
    connect(&session(), &Session::threshold_changed, this, [this] {
        // A plot of the other score shows no threshold, so a drag need not draw it again.
        if (shows_threshold_ || is_in_force()) refresh_threshold();
    });
    connect(&inspector, &Inspector::selection_changed, this, &ThresholdPlot::refresh_threshold);
    connect(this, &Plot::readout, &inspector, &Inspector::readout);
}

void ThresholdPlot::rebuild() {
    shown_score_ = score();
    if (const Result* result = session().result()) show_result(*result);
    refresh_threshold();
}

void ThresholdPlot::refresh_threshold() {
    if (score() != shown_score_) return rebuild();
    shows_threshold_ = is_in_force();
    if (const Result* result = session().result()) show_threshold(*result);
    replot_soon();
}

QCPRange ThresholdPlot::score_range() const {
    const Interval span = score_span(*session().result(), score());
    return {span.low, span.high};
}

void ThresholdPlot::style_threshold(QCPItemStraightLine* line, QCPItemText* label) const {
    line->setPen(theme().is_paper ? QPen(theme().text, 1, Qt::DashLine) : QPen(theme().text, 2));
    line->setVisible(is_in_force());
    label->setVisible(is_in_force() && !theme().is_paper);
    line->setAntialiased(false);
    label->setFont(small_font());
    label->setColor(theme().panel);
    label->setBrush(theme().text);
    label->setPadding({4, 1, 4, 1});
    label->setClipToAxisRect(false);
    label->setText(qt(format_distance(session().threshold().value)));
}

/// On paper the threshold's label would cover data, so the title gives it.
FigureText ThresholdPlot::figure_text() const {
    FigureText text = Plot::figure_text();
    if (is_in_force() && session().result() != nullptr)
        text.title += ", threshold " + qt(format_distance(session().threshold().value));
    return text;
}

void ThresholdPlot::mousePressEvent(QMouseEvent* event) {
    const Result* result = session().result();
    if (event->button() != Qt::LeftButton || result == nullptr) return;
    if (!axisRect()->rect().adjusted(-8, -8, 8, 8).contains(event->pos()) ||
        click(event->position()))
        return;
    if (metrics().curve.empty()) return;
    gesture_ = session().new_gesture();
    mouseMoveEvent(event);
}

void ThresholdPlot::mouseMoveEvent(QMouseEvent* event) {
    const Result* result = session().result();
    if (result == nullptr || metrics().curve.empty()) return;
    if (gesture_ != 0) {
        session().set_threshold({threshold_at(event->position()), score()}, gesture_);
    } else {
        setCursor(cursor_at(event->position()));
    }
    emit readout(reading_at(event->position()));
}

void ThresholdPlot::mouseReleaseEvent(QMouseEvent* /*event*/) {
    gesture_ = 0;
}

}  // namespace loopscope::ui
