#pragma once

#include "ui/views/plot/plot.h"

namespace loopscope::ui {

struct Series {
    QString label;
    int style = 0;  // see contender_pen
    QVector<double> x;
    QVector<double> y;  // NaN where there is no value
};

/// One line, or one bar in each category, for each contender, on a scale from 0 to 1.
class SeriesPlot : public Plot {
    Q_OBJECT

public:
    enum class Form { curves, marked_lines, bars };

    SeriesPlot(const QString& title, const QString& x_label, const QString& y_label, Form form);

    /// With categories, x counts them from 0.
    void show_series(std::vector<Series> series, const QStringList& categories = {});
    const std::vector<Series>& series() const { return series_; }
    std::string csv() const override;

protected:
    void rebuild() override;
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    QString x_text(double x) const;

    Form form_;
    std::vector<Series> series_;
    QStringList categories_;
};

}  // namespace loopscope::ui
