#include "ui/views/plot/series_plot.h"

#include "core/base/text.h"
#include "ui/style/contender_style.h"
#include "ui/style/text.h"

namespace loopscope::ui {

SeriesPlot::SeriesPlot(const QString& title, const QString& x_label, const QString& y_label,
                       Form form)
    : Plot(title), form_(form) {
    xAxis->setLabel(x_label);
    yAxis->setLabel(y_label);
    yAxis->setRange(0, 1.04);
}

void SeriesPlot::show_series(std::vector<Series> series, const QStringList& categories) {
    series_ = std::move(series);
    categories_ = categories;
    rebuild();
}

void SeriesPlot::rebuild() {
    clearPlottables();
    QCPRange span(0, 1);
    const auto count = static_cast<double>(series_.size());
    for (const Series& series : series_) {
        const QPen pen = contender_pen(series.style);
        QCPAbstractPlottable* drawn = nullptr;
        if (form_ == Form::bars) {
            auto* bars = new QCPBars(xAxis, yAxis);
            QVector<double> places = series.x;
            for (double& x : places)
                x += 0.8 * ((static_cast<double>(&series - series_.data()) + 0.5) / count - 0.5);
            QVector<double> heights = series.y;
            std::ranges::replace_if(
                heights, [](double y) { return std::isnan(y); }, 0.0);
            bars->setData(places, heights);
            bars->setWidth(0.7 / count);
            bars->setPen(QPen(pen.color(), 0));
            bars->setBrush(pen.color());
            drawn = bars;
        } else {
            auto* curve = new QCPCurve(xAxis, yAxis);
            curve->setData(series.x, series.y);
            curve->setPen(pen);
            if (form_ == Form::marked_lines)
                curve->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, pen.color(), 6));
            drawn = curve;
        }
        drawn->setName(series.label);
        drawn->addToLegend();
        for (const double x : series.x) span.expand(x);
    }
    if (categories_.isEmpty()) {
        xAxis->setRange(span.upper > 1 ? 1 : 0, span.upper * 1.02);
    } else {
        auto ticker = QSharedPointer<QCPAxisTickerText>::create();
        for (int i = 0; i < categories_.size(); ++i) ticker->addTick(i, categories_[i]);
        xAxis->setTicker(ticker);
        xAxis->setRange(-0.5, static_cast<double>(categories_.size()) - 0.5);
    }
    replot_soon();
}

QString SeriesPlot::x_text(double x) const {
    return categories_.isEmpty() ? qformat("{:.6g}", x)
                                 : categories_.value(qRound(x)).section('\n', 0, 0);
}

std::string SeriesPlot::csv() const {
    std::string text = fmt::format("contender,{},{}\n", csv_text(xAxis->label().toStdString()),
                                   csv_text(yAxis->label().toStdString()));
    for (const Series& series : series_) {
        for (int i = 0; i < series.x.size(); ++i) {
            text += fmt::format("{},{},{}\n", csv_text(series.label.toStdString()),
                                x_text(series.x[i]).toStdString(),
                                std::isnan(series.y[i]) ? "" : fmt::format("{}", series.y[i]));
        }
    }
    return text;
}

void SeriesPlot::mouseMoveEvent(QMouseEvent* event) {
    QString text;
    double least = HUGE_VAL;
    const int category = qRound(xAxis->pixelToCoord(event->position().x()));
    for (const Series& series : series_) {
        for (int i = 0; i < series.x.size(); ++i) {
            if (std::isnan(series.y[i])) continue;
            if (form_ == Form::bars) {
                if (i == category)
                    text += qformat("   {} {:.2f}", series.label.toStdString(), series.y[i]);
                continue;
            }
            const double apart = QLineF(event->position(), {xAxis->coordToPixel(series.x[i]),
                                                            yAxis->coordToPixel(series.y[i])})
                                     .length();
            if (apart >= least) continue;
            least = apart;
            text = QString("%1:  %2 %3,  %4 %5")
                       .arg(series.label, xAxis->label(), x_text(series.x[i]), yAxis->label(),
                            qformat("{:.3f}", series.y[i]));
        }
    }
    emit readout(text);
}

}  // namespace loopscope::ui
