#include "ui/views/plot/band_plot.h"

#include <fmt/format.h>

#include "core/study/verdict.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/ticks.h"

namespace loopscope::ui {

BandPlot::BandPlot(Tuner& tuner)
    : ThresholdPlot("Over the threshold, with 95 % bands", tuner.inspector()),
      tuner_(tuner),
      line_(new QCPItemStraightLine(this)),
      label_(new QCPItemText(this)) {
    setToolTip("Drag to move the threshold");
    xAxis->setLabel("threshold");
    yAxis->setRange(0, 1.14);
    legend->setVisible(true);
    legend->setRowSpacing(0);
    label_->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
    label_->setPositionAlignment(Qt::AlignHCenter | Qt::AlignTop);
    for (QCPAbstractItem* item : std::initializer_list<QCPAbstractItem*>{line_, label_})
        item->setLayer("overlay");
    axisRect()->insetLayout()->setInsetAlignment(0, Qt::AlignVCenter | Qt::AlignRight);
    connect(&tuner, &Tuner::bands_changed, this, &BandPlot::rebuild);
}

void BandPlot::add_measure(const Result& result, const char* name,
                           double (OperatingPoint::*measure)() const,
                           Interval Confidence::*interval, const QPen& pen) {
    QCPGraph* low = addGraph();
    QCPGraph* high = addGraph();
    for (const Confidence& step : tuner_.bands()) {
        if (step.has_too_few() || step.point.true_loops + step.point.false_loops == 0) continue;
        low->addData(step.point.threshold, (step.*interval).low);
        high->addData(step.point.threshold, (step.*interval).high);
    }
    low->setPen(Qt::NoPen);
    high->setPen(Qt::NoPen);
    high->setBrush(faded(pen.color(), 0.2F));
    high->setChannelFillGraph(low);
    QCPGraph* line = addGraph();
    for (const OperatingPoint& point : result.metrics.curve)
        line->addData(point.threshold, (point.*measure)());
    line->setLineStyle(QCPGraph::lsStepLeft);
    line->setPen(pen);
    line->setName(name);
    line->addToLegend();
}

void BandPlot::show_result(const Result& result) {
    clearGraphs();
    xAxis->setRange(distance_range());
    add_measure(result, "precision", &OperatingPoint::precision, &Confidence::precision,
                QPen(theme().accent, 1.6));
    add_measure(result, "recall", &OperatingPoint::recall, &Confidence::recall,
                QPen(theme().query, 1.6, Qt::DashLine));
}

void BandPlot::show_threshold(const Result& /*result*/) {
    const double shown =
        std::clamp(session().threshold(), xAxis->range().lower, xAxis->range().upper);
    line_->point1->setCoords(shown, 0);
    line_->point2->setCoords(shown, 1);
    label_->position->setCoords(shown, 0);
    style_threshold(line_, label_);
}

QPointF BandPlot::handle_position() const {
    return {line_->point1->pixelPosition().x(), static_cast<double>(axisRect()->center().y())};
}

double BandPlot::threshold_at(const QPointF& pixel) const {
    return to_significant(
        std::clamp(xAxis->pixelToCoord(pixel.x()), xAxis->range().lower, xAxis->range().upper), 4);
}

QString BandPlot::reading_at(const QPointF& pixel) const {
    const OperatingPoint point = session().result()->metrics.at(threshold_at(pixel));
    return qformat("At {}:  {} true and {} false loops", format_distance(point.threshold),
                   point.true_loops, point.false_loops);
}

std::string BandPlot::csv() const {
    std::string text =
        "threshold,precision,precision_low,precision_high,recall,recall_low,recall_high\n";
    for (const Confidence& step : tuner_.bands())
        text += fmt::format("{},{},{},{},{},{},{}\n", step.point.threshold, step.point.precision(),
                            step.precision.low, step.precision.high, step.point.recall(),
                            step.recall.low, step.recall.high);
    return text;
}

}  // namespace loopscope::ui
