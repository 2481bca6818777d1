#pragma once

#include "ui/views/plot/threshold_plot.h"

namespace loopscope::ui {

/// Precision over recall, with the operating point on it.
class PrPlot : public ThresholdPlot {
    Q_OBJECT

public:
    explicit PrPlot(Inspector& inspector);

    std::string csv() const override;
    QPointF handle_position() const override;

protected:
    void show_result(const Result& result) override;
    void show_threshold(const Result& result) override;
    double threshold_at(const QPointF& pixel) const override;
    QString reading_at(const QPointF& pixel) const override;
    Qt::CursorShape cursor_at(const QPointF& /*pixel*/) const override {
        return Qt::PointingHandCursor;
    }

private:
    QPointF to_pixels(const OperatingPoint& point) const;
    const OperatingPoint& point_near(const QPointF& pixel) const;

    QCPCurve* other_curve_;  // This is on the score that is not in force.
    QCPCurve* curve_;
    QCPGraph* operating_point_;
};

}  // namespace loopscope::ui
