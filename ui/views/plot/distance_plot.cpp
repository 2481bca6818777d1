#include "ui/views/plot/distance_plot.h"

#include <algorithm>

#include "ui/views/ticks.h"

namespace loopscope::ui {

DistancePlot::DistancePlot(const QString& title, Inspector& inspector, std::optional<Score> score)
    : ThresholdPlot(title, inspector, score),
      line_(new QCPItemStraightLine(this)),
      label_(new QCPItemText(this)) {
    setToolTip("Drag to put the threshold on this score; all to its left is accepted");
    legend->setVisible(true);
    legend->setIconSize(14, 10);
    legend->setRowSpacing(0);
    legend->setMargins({3, 1, 3, 1});
    axisRect()->insetLayout()->setMargins({});
    label_->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
    label_->setPositionAlignment(Qt::AlignHCenter | Qt::AlignTop);
    line_->setLayer("axes");  // over the data
    label_->setLayer("overlay");
    connect(this, &QCustomPlot::afterLayout, this, &DistancePlot::keep_label_off_legend);
}

void DistancePlot::keep_label_off_legend() {
    const double distance = label_->position->key();
    label_->position->setCoords(distance, 0);
    const QRectF label(label_->topLeft->pixelPosition(), label_->bottomRight->pixelPosition());
    if (!label.intersects(legend->outerRect())) return;
    label_->position->setCoords(distance,
                                (legend->outerRect().height() + 2.0) / axisRect()->height());
}

void DistancePlot::show_threshold(const Result& /*result*/) {
    const double shown =
        std::clamp(session().threshold().value, xAxis->range().lower, xAxis->range().upper);
    line_->point1->setCoords(shown, 0);
    line_->point2->setCoords(shown, 1);
    label_->position->setCoords(shown, 0);
    style_threshold(line_, label_);
    const bool on_the_right = is_in_force() && shown > xAxis->range().center();
    axisRect()->insetLayout()->setInsetAlignment(
        0, Qt::AlignTop | (on_the_right ? Qt::AlignLeft : Qt::AlignRight));
}

QPointF DistancePlot::handle_position() const {
    return {line_->point1->pixelPosition().x(), static_cast<double>(axisRect()->center().y())};
}

double DistancePlot::threshold_at(const QPointF& pixel) const {
    return to_significant(
        std::clamp(xAxis->pixelToCoord(pixel.x()), xAxis->range().lower, xAxis->range().upper), 4);
}

}  // namespace loopscope::ui
