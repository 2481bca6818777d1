#pragma once

#include "ui/views/plot/distance_plot.h"

namespace loopscope::ui {

/// How the scores of right and of wrong best matches are spread.
class HistogramPlot : public DistancePlot {
    Q_OBJECT

public:
    HistogramPlot(Inspector& inspector, Score score);

    std::string csv() const override;

protected:
    void show_result(const Result& result) override;

    QString reading_at(const QPointF& pixel) const override;

private:
    int bin_of(double distance) const;

    QVector<double> centres_;
    QVector<double> right_counts_;
    QVector<double> wrong_counts_;
    QCPGraph* wrong_;
    QCPGraph* right_;
};

}  // namespace loopscope::ui
