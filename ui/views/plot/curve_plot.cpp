#include "ui/views/plot/curve_plot.h"

#include <algorithm>
#include <cmath>

#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

CurvePlot::CurvePlot(const QString& name)
    : Plot(name),
      line_(addGraph()),
      chosen_(addGraph()),
      inliers_(addGraph()),
      outliers_(addGraph()),
      reference_(new QCPItemStraightLine(this)),
      reference_label_(new QCPItemText(this)) {
    reference_label_->setText("  reference  ");
    reference_label_->setFont(small_font());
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
    line_->setPen(QPen(theme().accent, 1.5));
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
    rescaleAxes();
    yAxis->scaleRange(1.25);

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
        reference_label_->setColor(theme().muted);
        reference_label_->position->setCoords(yaw_deg, 1);
        reference_label_->setPositionAlignment(Qt::AlignBottom |
                                               (yaw_deg > 0 ? Qt::AlignRight : Qt::AlignLeft));
    }
    replot_soon();
}

std::string CurvePlot::csv() const {
    std::string text = fmt::format("{},{}\n", curve_.x_quantity.title(), curve_.y_quantity.title());
    for (std::size_t i = 0; i < curve_.x.size(); ++i)
        text += fmt::format("{},{}\n", curve_.x[i], curve_.y[i]);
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
    emit readout(qformat("{} {:.4g},  {} {:.4g}", curve_.x_quantity.title(), *nearest,
                         curve_.y_quantity.title(), curve_.y[nearest - curve_.x.begin()]));
}

}  // namespace loopscope::ui
