#pragma once

#include "core/evaluation/forecast.h"
#include "ui/views/plot/distance_plot.h"

namespace loopscope::ui {

/// The false positives per km that each threshold gave on this drive, and those to expect of it.
class ForecastPlot : public DistancePlot {
    Q_OBJECT

public:
    ForecastPlot(Inspector& inspector, Score score);

    std::string csv() const override;

protected:
    void show_result(const Result& result) override;
    void show_threshold(const Result& result) override;
    QString reading_at(const QPointF& pixel) const override;

private:
    std::vector<double> steps() const;

    std::optional<WrongMatches> wrong_;
    double map_km_ = 0;
};

}  // namespace loopscope::ui
