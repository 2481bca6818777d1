#include "ui/views/plot/forecast_plot.h"

#include "core/diagnosis/verdict.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

constexpr double kLowestPerKm = 0.001;
constexpr double kHighestPerKm = 1000;

}  // namespace

ForecastPlot::ForecastPlot(Inspector& inspector, Score score)
    : DistancePlot(score == Score::raw ? "On the raw distance" : "On the relative score", inspector,
                   score) {
    xAxis->setLabel("threshold");
    yAxis->setLabel("false positives per km");
    yAxis->setScaleType(QCPAxis::stLogarithmic);
    yAxis->setTicker(QSharedPointer<QCPAxisTickerLog>::create());
    yAxis->setRange(kLowestPerKm, kHighestPerKm);
    connect(&session(), &Session::config_changed, this, [this] {
        if (session().config()->values[kMapLength] != map_km_) rebuild();
    });
}

std::vector<double> ForecastPlot::steps() const {
    constexpr int kSteps = 120;
    std::vector<double> thresholds;
    for (int step = 0; wrong_ && step <= kSteps; ++step)
        thresholds.push_back(xAxis->range().lower + xAxis->range().size() * step / kSteps);
    return thresholds;
}

void ForecastPlot::show_result(const Result& result) {
    clearGraphs();
    map_km_ = session().config()->values[kMapLength];
    wrong_ = result.has_figures() ? WrongMatches::fit(result.loops, score()) : std::nullopt;
    xAxis->setRange(score_range());
    if (wrong_) xAxis->setRangeUpper(wrong_->median_score());
    QCPGraph* low = addGraph();
    QCPGraph* high = addGraph();
    QCPGraph* expected = addGraph();
    QCPGraph* seen = addGraph();
    for (const double threshold : steps()) {
        const Forecast forecast = wrong_->forecast(threshold, map_km_);
        low->addData(threshold, std::max(forecast.low, kLowestPerKm / 10));
        high->addData(threshold, std::max(forecast.high, kLowestPerKm / 10));
        expected->addData(threshold, std::max(forecast.expected, kLowestPerKm / 10));
        if (const double rate = wrong_->seen_per_km(threshold); rate > 0)
            seen->addData(threshold, rate);
    }
    low->setPen(Qt::NoPen);
    high->setPen(Qt::NoPen);
    high->setBrush(faded(theme().accent, 0.2F));
    high->setChannelFillGraph(low);
    expected->setPen(QPen(theme().accent, 1.6));
    expected->setName("forecast");
    seen->setPen(QPen(theme().false_loop, 1.6, Qt::DashLine));
    seen->setName("seen here");
    for (QCPGraph* graph : {expected, seen}) graph->addToLegend();
}

/// The curves rise to the right, which leaves the corner below them free.
void ForecastPlot::show_threshold(const Result& result) {
    DistancePlot::show_threshold(result);
    axisRect()->insetLayout()->setInsetAlignment(0, Qt::AlignBottom | Qt::AlignRight);
}

QString ForecastPlot::reading_at(const QPointF& pixel) const {
    if (!wrong_) return {};
    const double threshold = threshold_at(pixel);
    return qformat("At {}:  {}", format_distance(threshold),
                   wrong_->forecast(threshold, map_km_).text());
}

std::string ForecastPlot::csv() const {
    std::string text =
        "threshold,seen_per_km,false_per_km,false_per_km_low,false_per_km_high,map_km\n";
    for (const double threshold : steps()) {
        const Forecast forecast = wrong_->forecast(threshold, map_km_);
        text += fmt::format("{},{},{},{},{},{}\n", threshold, wrong_->seen_per_km(threshold),
                            forecast.expected, forecast.low, forecast.high, forecast.map_km);
    }
    return text;
}

}  // namespace loopscope::ui
