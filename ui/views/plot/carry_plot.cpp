#include "ui/views/plot/carry_plot.h"

#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/plot/outcome_graph.h"

namespace loopscope::ui {

CarryPlot::CarryPlot()
    : Plot("Best matches along the drive: ● true positive, × false positive, △ missed"),
      placed_on_(new Shading(this)),
      line_(new QCPItemStraightLine(this)) {
    xAxis->setLabel("travel (m); the shaded part places the threshold");
}

void CarryPlot::show_trial(std::shared_ptr<const lab::CarryTrial> trial) {
    trial_ = std::move(trial);
    rebuild();
}

void CarryPlot::rebuild() {
    if (!trial_) return;
    const Threshold threshold = trial_->threshold;
    clearGraphs();
    std::map<Outcome, QCPGraph*> points;
    for (const Outcome outcome : kOutcomesBackToFront)
        points[outcome] = new OutcomeGraph(this, outcome);
    for (std::size_t i = 0; i < trial_->loops.size(); ++i) {
        const Loop& loop = trial_->loops[i];
        points[outcome_of(loop, threshold)]->addData(trial_->travel_m[i],
                                                     loop.score(threshold.score));
    }
    yAxis->rescale();
    yAxis->scaleRange(1.08);
    yAxis->setLabel(qt(score_noun(threshold.score)));
    xAxis->setRange(0, 1.01 * trial_->travel_m.back());
    placed_on_->show_spans({{0, trial_->placed_until_m}}, faded(theme().accent, 0.12F));
    line_->point1->setCoords(0, threshold.value);
    line_->point2->setCoords(1, threshold.value);
    line_->setPen(QPen(theme().text, 2));
    replot_soon();
}

std::string CarryPlot::csv() const {
    std::string text = "travel_m,score,is_true\n";
    for (std::size_t i = 0; trial_ && i < trial_->loops.size(); ++i)
        text +=
            fmt::format("{},{},{:d}\n", trial_->travel_m[i],
                        trial_->loops[i].score(trial_->threshold.score), trial_->loops[i].is_true);
    return text;
}

}  // namespace loopscope::ui
