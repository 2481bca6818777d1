#pragma once

#include <string>

#include "ui/session/tuner.h"
#include "ui/views/plot/distance_plot.h"

namespace loopscope::ui {

/// Precision and recall over the threshold, with their confidence bands.
class BandPlot : public DistancePlot {
    Q_OBJECT

public:
    explicit BandPlot(Tuner& tuner);

    std::string csv() const override;

protected:
    void show_result(const Result& result) override;

    QString reading_at(const QPointF& pixel) const override;

private:
    void add_measure(const Result& result, const char* name,
                     double (OperatingPoint::*measure)() const, Interval Confidence::*interval,
                     const QPen& pen);

    Tuner& tuner_;
};

}  // namespace loopscope::ui
