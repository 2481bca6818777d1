#include "ui/views/plot/curve_plot.h"

#include <algorithm>
#include <cmath>

#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

constexpr double kFewSamples = 5;  // so few are counted, and get whole ticks
constexpr double kRoundingNoise = 1e-5;

std::optional<double> reference_yaw_deg(const PairInspection& pair) {
    if (!pair.reference) return std::nullopt;
    return to_planar(pair.match.scan->T_level_sensor * *pair.reference *
                     pair.query.scan->T_level_sensor.inverse())
        .yaw_deg;
}

CurvePlot::CurvePlot(const QString& name)
    : Plot(name),
      match_line_(addGraph()),
      line_(addGraph()),
      chosen_(addGraph()),
      inliers_(addGraph()),
      outliers_(addGraph()),
      reference_(new QCPItemStraightLine(this)),
      reference_label_(new QCPItemText(this)) {
    for (const auto& [graph, series] : {std::pair(line_, "query"),
                                        {match_line_, "match"},
                                        {chosen_, "chosen"},
                                        {inliers_, "inliers"},
                                        {outliers_, "outliers"}}) {
        graph->setName(series);
        graph->addToLegend();
    }
    chosen_->setLineStyle(QCPGraph::lsNone);
    reference_label_->setText("  reference  ");
    reference_label_->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
}

void CurvePlot::show_curve(const TraceCurve& curve, std::optional<double> reference_yaw_deg) {
    curve_ = curve;
    reference_yaw_deg_ = curve.yaw_period_deg > 0 ? reference_yaw_deg : std::nullopt;
    setToolTip(plain_tooltip(qt(curve.help)));
    rebuild();
}

void CurvePlot::rebuild() {
    if (curve_.x.empty()) return;
    xAxis->setLabel(qt(curve_.x_quantity.title()));
    yAxis->setLabel(qt(curve_.y_quantity.title()));
    const bool is_pair = !curve_.match_y.empty();
    line_->setName(is_pair ? "query" : qt(curve_.y_quantity.label));
    match_line_->setPen(QPen(theme().match, 2.5));
    match_line_->data()->clear();
    if (is_pair)
        match_line_->setData({curve_.x.begin(), curve_.x.end()},
                             {curve_.match_y.begin(), curve_.match_y.end()});
    line_->setPen(is_pair ? QPen(theme().query, 1) : QPen(theme().accent, 1.5));
    line_->setData({curve_.x.begin(), curve_.x.end()}, {curve_.y.begin(), curve_.y.end()});
    chosen_->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, theme().text, 7));
    chosen_->data()->clear();
    if (const auto& chosen = curve_.chosen) chosen_->addData(curve_.x[*chosen], curve_.y[*chosen]);
    inliers_->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, theme().true_loop, 4));
    outliers_->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssCross, theme().false_loop, 5));
    for (QCPGraph* graph : {inliers_, outliers_}) {
        graph->setLineStyle(QCPGraph::lsNone);
        graph->data()->clear();
    }
    for (const TraceSample& sample : curve_.samples)
        (sample.is_inlier ? inliers_ : outliers_)->addData(sample.x, sample.y);
    for (QCPAxis* axis : {xAxis, yAxis}) axis->setRange(0, 1);  // a flat curve keeps this span
    rescaleAxes();
    if (yAxis->range().size() < kRoundingNoise)
        yAxis->setRange(yAxis->range().center(), 1, Qt::AlignCenter);
    yAxis->scaleRange(1.25);

    if (curve_.samples.empty() && curve_.x.back() - curve_.x.front() < kFewSamples &&
        curve_.x.size() > 1 && curve_.x[1] - curve_.x[0] == 1 && curve_.x_quantity.unit.empty()) {
        xAxis->setTicker(QSharedPointer<QCPAxisTickerFixed>::create());
        xAxis->setRange(curve_.x.front() - 0.3, curve_.x.back() + 0.3);
    } else {
        xAxis->setTicker(even_ticker_);
    }
    const double period_deg = curve_.yaw_period_deg;
    if (period_deg > 0) {
        auto quarters = QSharedPointer<QCPAxisTickerFixed>::create();
        quarters->setTickStep(period_deg / 4);
        xAxis->setTicker(quarters);
        xAxis->setRange(-0.52 * period_deg, 0.52 * period_deg);
    }
    reference_->setVisible(reference_yaw_deg_.has_value());
    reference_label_->setVisible(reference_yaw_deg_.has_value());
    if (reference_yaw_deg_) {
        const double yaw_deg = std::remainder(*reference_yaw_deg_, period_deg);
        reference_->point1->setCoords(yaw_deg, 0);
        reference_->point2->setCoords(yaw_deg, 1);
        reference_->setPen(QPen(theme().muted, 1, Qt::DashLine));
        reference_label_->setFont(small_font(*this));
        reference_label_->setColor(theme().muted);
        reference_label_->setBrush(faded(theme().panel, 0.75F));
        reference_label_->position->setCoords(yaw_deg, 1);
        reference_label_->setPositionAlignment(Qt::AlignBottom |
                                               (yaw_deg > 0 ? Qt::AlignRight : Qt::AlignLeft));
    }
    replot_soon();
}

std::string CurvePlot::csv() const {
    const bool is_pair = !curve_.match_y.empty();
    std::string text =
        fmt::format(fmt::runtime(is_pair ? "{0},query {1},match {1}\n" : "{0},{1}\n"),
                    curve_.x_quantity.title(), curve_.y_quantity.title());
    for (std::size_t i = 0; i < curve_.x.size(); ++i)
        text += fmt::format("{},{}{}\n", curve_.x[i], curve_.y[i],
                            is_pair ? fmt::format(",{}", curve_.match_y[i]) : "");
    if (!curve_.samples.empty()) text += "\nsample x,sample y,inlier\n";
    for (const TraceSample& sample : curve_.samples)
        text += fmt::format("{},{},{:d}\n", sample.x, sample.y, sample.is_inlier);
    return text;
}

void CurvePlot::mouseMoveEvent(QMouseEvent* event) {
    if (curve_.x.empty()) return;
    const double x = xAxis->pixelToCoord(event->position().x());
    const auto nearest =
        std::ranges::min_element(curve_.x, {}, [&](double sample) { return std::abs(sample - x); });
    const auto i = nearest - curve_.x.begin();
    emit readout(
        qformat("{} {:.4g},  {} {:.4g}{}", curve_.x_quantity.title(), *nearest,
                curve_.y_quantity.title(), curve_.y[i],
                curve_.match_y.empty()
                    ? ""
                    : fmt::format(" for the query and {:.4g} for the match", curve_.match_y[i])));
}

}  // namespace loopscope::ui
