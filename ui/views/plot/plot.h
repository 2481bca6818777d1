#pragma once

#include <qcustomplot.h>

#include "ui/figure/figure_view.h"

namespace loopscope::ui {

/// A plot in the window's theme, which can be saved as a figure or as CSV.
class Plot : public QCustomPlot, public FigureView {
    Q_OBJECT

public:
    /// The numbers that the plot shows.
    virtual std::string csv() const = 0;

    FigureText figure_text() const override;
    void draw_figure(Paper& paper, const FigureText& text) override;

signals:
    void readout(const QString& text);

protected:
    /// How near the mouse must come to a line to drag it.
    static constexpr double kGrabPx = 5;

    explicit Plot(const QString& title);

    void set_title(const QString& title) { title_->setText(title); }

    /// Sets data and colours anew, and replots.
    virtual void rebuild() = 0;

    /// Replots before the next paint, so that a burst of changes costs one replot and a hidden plot
    /// none.
    void replot_soon();

    void changeEvent(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    void apply_style();

    /// Those of the legend that have data.
    std::vector<QCPAbstractPlottable*> named_series() const;

    /// Puts a legend below the axes, where it covers no data.
    QCPLegend* add_figure_legend(const QStringList& names, int width_px);

    QCPTextElement* title_;
    bool replot_due_ = false;
};

}  // namespace loopscope::ui
