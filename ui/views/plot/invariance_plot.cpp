#include "ui/views/plot/invariance_plot.h"

#include <algorithm>
#include <cmath>

#include "ui/style/contender_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

InvariancePlot::InvariancePlot(const QString& title, const QString& y_label,
                               double lab::Reading::*figure, std::optional<int> only)
    : Plot(title), figure_(figure), only_(only) {
    yAxis->setLabel(y_label);
    yAxis->ticker()->setTickCount(5);
    setCursor(Qt::PointingHandCursor);
    legend->setRowSpacing(-3);
    legend->setIconSize(22, 12);
}

void InvariancePlot::show_sweep(std::shared_ptr<const lab::Invariance> sweep) {
    sweep_ = std::move(sweep);
    rebuild();
}

void InvariancePlot::mark(double value) {
    marked_ = value;
    if (mark_ == nullptr) return;
    mark_->point1->setCoords(value, 0);
    mark_->point2->setCoords(value, 1);
    replot_soon();
}

void InvariancePlot::add_level(double level, const QString& name, const QPen& pen,
                               bool label_above) {
    if (!std::isfinite(level)) return;
    auto* line = new QCPItemStraightLine(this);
    line->point1->setCoords(0, level);
    line->point2->setCoords(1, level);
    line->setPen(pen);
    auto* label = new QCPItemText(this);
    label->setText(name);
    label->setFont(small_font(*this));
    label->setColor(pen.color());
    label->position->setTypeX(QCPItemPosition::ptAxisRectRatio);
    label->position->setCoords(0.99, level);
    label->setPositionAlignment(Qt::AlignRight | (label_above ? Qt::AlignBottom : Qt::AlignTop));
}

void InvariancePlot::rebuild() {
    if (!sweep_ || only_ >= std::ssize(sweep_->series)) return;
    clearGraphs();
    clearItems();
    const ParameterSpec& swept = *sweep_->varied[0];
    xAxis->setLabel(
        qt(Quantity{&swept == &lab::kBlockedAt ? "Blocked towards" : swept.label, swept.unit}
               .title()));
    xAxis->setRange(sweep_->steps.front(), sweep_->steps.back());
    double top = only_ ? 0.01 : 1;
    for (int i = 0; i < std::ssize(sweep_->series); ++i) {
        const auto& [label, baselines, readings] = sweep_->series[i];
        if (only_.value_or(i) != i || std::ranges::none_of(readings, [&](const lab::Reading& one) {
                return std::isfinite(one.*figure_);
            }))
            continue;
        QCPGraph* graph = addGraph();
        graph->setPen(entrant_pen(i));
        for (std::size_t step = 0; step < readings.size(); ++step) {
            const double value = readings[step].*figure_;
            graph->addData(sweep_->steps[step], std::isfinite(value) ? value : NAN);
            if (std::isfinite(value)) top = std::max(top, value);
        }
        graph->setName(qt(label));
        if (!only_) {
            graph->addToLegend();
            continue;
        }
        set_title(qt(label));
        const bool is_threshold_above = baselines.threshold > baselines.other_places;
        add_level(baselines.threshold, "threshold", QPen(theme().text, 1, Qt::DashLine),
                  is_threshold_above);
        add_level(baselines.other_places, "other places", QPen(theme().muted, 1, Qt::DotLine),
                  !is_threshold_above);
        top = std::fmax(top, std::fmax(baselines.threshold, baselines.other_places));
    }
    yAxis->setRange(-0.02 * top, (only_ ? 1.12 : 1.4) * top);  // room for the labels or the legend
    legend->setVisible(!only_ && graphCount() > 0);
    if (graphCount() == 0)
        add_level(top / 2, "These methods give none.", QPen(theme().muted, 1, Qt::NoPen), true);
    mark_ = new QCPItemStraightLine(this);
    mark_->setPen(QPen(theme().query, 1));
    mark(marked_);
}

void InvariancePlot::mouseMoveEvent(QMouseEvent* event) {
    if (!sweep_) return;
    const double x = xAxis->pixelToCoord(event->position().x());
    const auto nearest = std::ranges::min_element(sweep_->steps, {},
                                                  [&](double step) { return std::abs(step - x); });
    if (event->buttons().testFlag(Qt::LeftButton)) emit value_chosen(*nearest);
    QString text = qformat("{} {:.3g}:", xAxis->label().toStdString(), *nearest);
    for (const lab::Series& series : sweep_->series) {
        const double value = series.readings[nearest - sweep_->steps.begin()].*figure_;
        if (std::isfinite(value)) text += qformat("   {} {:.3g}", series.label, value);
    }
    emit readout(text);
}

}  // namespace loopscope::ui
