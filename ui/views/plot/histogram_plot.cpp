#include "ui/views/plot/histogram_plot.h"

#include <algorithm>

#include "core/diagnosis/verdict.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

constexpr int kBins = 40;

HistogramPlot::HistogramPlot(Inspector& inspector, Score score)
    : DistancePlot(score == Score::raw ? "Raw distances" : "Relative scores", inspector, score),
      wrong_(addGraph()),
      right_(addGraph()) {
    setObjectName(qt(score_name(score)) + "Histogram");
    xAxis->setLabel(qt(score_noun(score)));
    yAxis->setLabel("queries");
    right_->setName("right");
    wrong_->setName("wrong");
    for (QCPGraph* graph : {right_, wrong_}) {
        graph->setLineStyle(QCPGraph::lsStepCenter);
        graph->setAntialiased(false);
        graph->setAntialiasedFill(false);
        graph->addToLegend();
    }
}

int HistogramPlot::bin_of(double distance) const {
    const QCPRange range = xAxis->range();
    return static_cast<int>(
        std::clamp((distance - range.lower) / range.size() * kBins, 0.0, kBins - 1.0));
}

void HistogramPlot::show_result(const Result& result) {
    const QCPRange range = score_range();
    xAxis->setRange(range);
    centres_.clear();
    for (int bin = 0; bin < kBins; ++bin)
        centres_.append(range.lower + (bin + 0.5) * range.size() / kBins);
    right_counts_ = wrong_counts_ = QVector<double>(kBins, 0);
    for (const Loop& loop : result.loops) {
        if (loop.has_match() && std::isfinite(loop.score(score())))
            ++(loop.is_true ? right_counts_ : wrong_counts_)[bin_of(loop.score(score()))];
    }
    if (score() == Score::relative)
        set_title(result.has_relative_scores() ? "Relative scores"
                  : result.is_early()          ? "Relative scores follow…"
                                               : "No relative scores");
    right_->setData(centres_, right_counts_, true);
    wrong_->setData(centres_, wrong_counts_, true);
    yAxis->setRange(
        0, 1.3 * std::max({1.0, std::ranges::max(right_counts_), std::ranges::max(wrong_counts_)}));

    right_->setPen(QPen(theme().true_loop, 1));
    right_->setBrush(faded(theme().true_loop, 0.55F));
    wrong_->setPen(QPen(theme().false_loop, 1));
    wrong_->setBrush(QBrush(faded(theme().false_loop, 0.6F), Qt::BDiagPattern));
}

QString HistogramPlot::reading_at(const QPointF& pixel) const {
    const int bin = bin_of(xAxis->pixelToCoord(pixel.x()));
    return qformat("Near {}:  {} right and {} wrong best matches", format_distance(centres_[bin]),
                   right_counts_[bin], wrong_counts_[bin]);
}

std::string HistogramPlot::csv() const {
    std::string text = (score() == Score::raw ? "distance" : "relative_score") +
                       std::string(",right_place,wrong_place\n");
    for (int bin = 0; bin < centres_.size(); ++bin) {
        text += fmt::format("{},{},{}\n", centres_[bin], right_counts_[bin], wrong_counts_[bin]);
    }
    return text;
}

}  // namespace loopscope::ui
