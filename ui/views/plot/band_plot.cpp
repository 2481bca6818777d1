#include "ui/views/plot/band_plot.h"

#include <fmt/format.h>

#include "core/diagnosis/verdict.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

BandPlot::BandPlot(Tuner& tuner)
    : DistancePlot("Over the threshold, with 95 % bands", tuner.inspector()), tuner_(tuner) {
    yAxis->setRange(0, 1.14);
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
    for (const OperatingPoint& point : result.metrics_on(score()).curve)
        line->addData(point.threshold, (point.*measure)());
    line->setLineStyle(QCPGraph::lsStepLeft);
    line->setPen(pen);
    line->setName(name);
    line->addToLegend();
}

void BandPlot::show_result(const Result& result) {
    clearGraphs();
    xAxis->setRange(score_range());
    xAxis->setLabel(qformat("threshold on the {}", score_noun(score())));
    add_measure(result, "precision", &OperatingPoint::precision, &Confidence::precision,
                QPen(theme().accent, 1.6));
    add_measure(result, "recall", &OperatingPoint::recall, &Confidence::recall,
                QPen(theme().query, 1.6, Qt::DashLine));
}

QString BandPlot::reading_at(const QPointF& pixel) const {
    const OperatingPoint point = metrics().at(threshold_at(pixel));
    return qformat("At {}:  {} true and {} false positives", format_distance(point.threshold),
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
