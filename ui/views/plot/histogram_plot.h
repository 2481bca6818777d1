#pragma once

#include "ui/views/plot/threshold_plot.h"

namespace loopscope::ui {

/// How the distances of right and of wrong best matches are spread.
class HistogramPlot : public ThresholdPlot {
    Q_OBJECT

public:
    explicit HistogramPlot(Inspector& inspector);

    std::string csv() const override;
    QPointF handle_position() const override;

protected:
    void show_result(const Result& result) override;
    void show_threshold(const Result& result) override;
    double threshold_at(const QPointF& pixel) const override;
    QString reading_at(const QPointF& pixel) const override;
    Qt::CursorShape cursor_at(const QPointF& /*pixel*/) const override { return Qt::SplitHCursor; }

private:
    int bin_of(double distance) const;

    QVector<double> centres_;
    QVector<double> right_counts_;
    QVector<double> wrong_counts_;
    QCPGraph* wrong_;
    QCPGraph* right_;
    QCPItemStraightLine* line_;
    QCPItemText* label_;
};

}  // namespace loopscope::ui
