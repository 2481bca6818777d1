#include "ui/views/plot/pr_plot.h"

#include <algorithm>

#include "core/diagnosis/verdict.h"
#include "core/project/placement.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

namespace {

constexpr double kFinestStep = 0.003;  // about a pixel; a long drive has many corners in each

void trace_curve(const Metrics& metrics, QCPCurve& curve) {
    curve.data()->clear();
    const std::vector<OperatingPoint> corners = metrics.corners();
    QPointF last(-1, -1);
    for (const OperatingPoint& point : corners) {
        const QPointF at(point.recall(), point.precision());
        if ((at - last).manhattanLength() < kFinestStep && &point != &corners.back()) continue;
        curve.addData(at.x(), at.y());
        last = at;
    }
}

}  // namespace

PrPlot::PrPlot(Inspector& inspector)
    : ThresholdPlot("Precision-recall", inspector),
      other_curve_(new QCPCurve(xAxis, yAxis)),
      curve_(new QCPCurve(xAxis, yAxis)),
      operating_point_(addGraph()) {
    setToolTip(
        "Drag the dot along the curve to move the threshold. The dashed curve is that of the other "
        "score.");
    xAxis->setLabel("recall");
    yAxis->setLabel("precision");
    xAxis->setRange(-0.02, 1.03);
    yAxis->setRange(0, 1.07);
    operating_point_->setName("threshold");
    operating_point_->setLineStyle(QCPGraph::lsNone);
    for (QCPAbstractPlottable* series :
         std::initializer_list<QCPAbstractPlottable*>{curve_, other_curve_, operating_point_})
        series->addToLegend();
}

void PrPlot::show_result(const Result& result) {
    trace_curve(metrics(), *curve_);
    const Score other = score() == Score::raw ? Score::relative : Score::raw;
    trace_curve(result.metrics_on(other), *other_curve_);
    curve_->setName(qt(score_noun(score())));
    other_curve_->setName(qt(score_noun(other)));
    curve_->setPen(QPen(theme().accent, 1.6));
    other_curve_->setPen(QPen(theme().muted, 1, Qt::DashLine));
    xAxis->setLabel(!result.has_relative_scores() || theme().is_paper ? "recall"
                    : score() == Score::raw                           ? "recall (- - relative)"
                                                                      : "recall (- - raw)");
    operating_point_->setScatterStyle(
        QCPScatterStyle(QCPScatterStyle::ssCircle, QPen(theme().panel, 1.5), theme().text, 11));
}

void PrPlot::show_threshold(const Result& result) {
    const OperatingPoint point = result.at(session().threshold());
    operating_point_->setData({point.recall()}, {point.precision()});
}

QPointF PrPlot::to_pixels(const OperatingPoint& point) const {
    return {xAxis->coordToPixel(point.recall()), yAxis->coordToPixel(point.precision())};
}

const OperatingPoint& PrPlot::point_near(const QPointF& pixel) const {
    return *std::ranges::min_element(metrics().curve, {}, [&](const OperatingPoint& point) {
        return QLineF(to_pixels(point), pixel).length();
    });
}

QPointF PrPlot::handle_position() const {
    return to_pixels(session().result()->at(session().threshold()));
}

double PrPlot::threshold_at(const QPointF& pixel) const {
    return readable_threshold(metrics(), point_near(pixel));
}

QString PrPlot::reading_at(const QPointF& pixel) const {
    const OperatingPoint& point = point_near(pixel);
    return qformat("At {}:  precision {:.3f},  recall {:.3f},  F1 {:.3f}",
                   format_distance(point.threshold), point.precision(), point.recall(), point.f1());
}

std::string PrPlot::csv() const {
    std::string text = "threshold,precision,recall,f1,true_loops,false_loops\n";
    if (session().result() == nullptr) return text;
    for (const OperatingPoint& point : metrics().curve) {
        text += fmt::format("{},{},{},{},{},{}\n", point.threshold, point.precision(),
                            point.recall(), point.f1(), point.true_loops, point.false_loops);
    }
    return text;
}

}  // namespace loopscope::ui
