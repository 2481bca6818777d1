#include "ui/views/plot/trials_plot.h"

#include "core/tuning/trial_store.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

constexpr double kTrialPickPx = 9;

TrialsPlot::TrialsPlot(Tuner& tuner) : Plot("Trials"), tuner_(tuner) {
    setToolTip("Click a trial to apply it");
    xAxis->setLabel("time for a keyframe (ms)");
    yAxis->setLabel("score");
    legend->setRowSpacing(0);
    legend->setIconSize(18, 17);
    axisRect()->insetLayout()->setInsetAlignment(0, Qt::AlignBottom | Qt::AlignRight);
    connect(&tuner, &Tuner::search_changed, this, &TrialsPlot::rebuild);
    connect(this, &Plot::readout, &tuner.inspector(), &Inspector::readout);
}

QCPGraph* TrialsPlot::add_marks(const QString& name, const QCPScatterStyle& style) {
    QCPGraph* marks = addGraph();
    marks->setLineStyle(QCPGraph::lsNone);
    marks->setScatterStyle(style);
    marks->setName(name);
    return marks;
}

void TrialsPlot::rebuild() {
    clearGraphs();
    replot_soon();
    const Tuner::SearchState& state = tuner_.search();
    for (QCPLayerable* part : std::initializer_list<QCPLayerable*>{xAxis, yAxis, legend})
        part->setVisible(!state.trials.empty());
    set_title(state.trials.empty() ? "Each trial appears here."
                                   : qt("Trials, scored by " + state.search->goal().text()));
    if (state.trials.empty()) return;
    QCPGraph* held_out = add_marks("held out", {QCPScatterStyle::ssPlus, theme().query, 7});
    QCPGraph* tuned_on = add_marks("tuned on", {QCPScatterStyle::ssDisc, theme().accent, 6});
    QCPGraph* start = add_marks(
        "the start", {QCPScatterStyle::ssSquare, QPen(theme().text, 1.5), Qt::NoBrush, 12});
    QCPGraph* best = add_marks(
        "the best", {QCPScatterStyle::ssCircle, QPen(theme().true_loop, 2), Qt::NoBrush, 15});
    for (const Trial& trial : state.trials) {
        if (!trial.failure.empty()) continue;
        tuned_on->addData(trial.time_ms, trial.score);
        if (trial.held_out_score)
            held_out->addData(trial.time_ms, std::max(*trial.held_out_score, 0.0));
    }
    start->addData(state.trials[0].time_ms, state.trials[0].score);
    if (state.conclusion)
        best->addData(state.conclusion->best.trial.time_ms, state.conclusion->best.trial.score);
    for (QCPGraph* marks : {tuned_on, held_out, start, best}) {
        if (marks->dataCount() > 0) marks->addToLegend();
    }
    rescaleAxes();
    xAxis->setRange(0, 1.35 * xAxis->range().upper);  // with room for the legend
    if (state.trials.size() == 1) xAxis->setRange(0, 2 * state.trials[0].time_ms);
    const double margin = std::clamp(0.08 * yAxis->range().size(), 0.01, 0.05);
    yAxis->setRange(std::max(yAxis->range().lower, 0.0) - margin,
                    std::min(yAxis->range().upper, 1.0) + margin);
}

const Trial* TrialsPlot::trial_at(const QPointF& pixel) const {
    const Trial* nearest = nullptr;
    double nearest_px = kTrialPickPx;
    for (const Trial& trial : tuner_.search().trials) {
        const double apart_px =
            QLineF(pixel, {xAxis->coordToPixel(trial.time_ms), yAxis->coordToPixel(trial.score)})
                .length();
        if (trial.failure.empty() && apart_px < nearest_px)
            std::tie(nearest, nearest_px) = std::pair(&trial, apart_px);
    }
    return nearest;
}

void TrialsPlot::mouseMoveEvent(QMouseEvent* event) {
    const Trial* trial = trial_at(event->position());
    setCursor(trial != nullptr ? Qt::PointingHandCursor : Qt::ArrowCursor);
    emit readout(trial == nullptr
                     ? QString()
                     : qformat("Trial {}:  {:.3f};  {}", trial->number, trial->score,
                               describe_changes(trial->changes,
                                                tuner_.search().search->plan().start.method)));
}

void TrialsPlot::mouseReleaseEvent(QMouseEvent* event) {
    const Trial* trial = trial_at(event->position());
    if (event->button() == Qt::LeftButton && trial != nullptr)
        tuner_.apply(tuner_.search().search->plan().start, trial->changes, "choice of a trial");
}

std::string TrialsPlot::csv() const {
    return tuner_.search().search ? trials_csv(*tuner_.search().search, tuner_.search().trials)
                                  : "trial\n";
}

}  // namespace loopscope::ui
