#pragma once

#include <string>

#include "ui/session/tuner.h"
#include "ui/views/plot/threshold_plot.h"

namespace loopscope::ui {

/// Precision and recall over the threshold, with their confidence bands.
class BandPlot : public ThresholdPlot {
    Q_OBJECT

public:
    explicit BandPlot(Tuner& tuner);

    std::string csv() const override;
    QPointF handle_position() const override;

protected:
    void show_result(const Result& result) override;
    void show_threshold(const Result& result) override;
    double threshold_at(const QPointF& pixel) const override;
    QString reading_at(const QPointF& pixel) const override;
    Qt::CursorShape cursor_at(const QPointF& /*pixel*/) const override { return Qt::SizeHorCursor; }

private:
    void add_measure(const Result& result, const char* name,
                     double (OperatingPoint::*measure)() const, Interval Confidence::*interval,
                     const QPen& pen);

    Tuner& tuner_;
    QCPItemStraightLine* line_;
    QCPItemText* label_;
};

}  // namespace loopscope::ui
