#include "ui/panels/tune/threshold_panel.h"

#include <utility>

#include "ui/style/text.h"
#include "ui/views/plot/band_plot.h"

namespace loopscope::ui {

ThresholdPanel::ThresholdPanel(Tuner& tuner)
    : Panel("Threshold"),
      session_(tuner.session()),
      goal_(new QVBoxLayout),
      figures_(make_label()),
      risk_(make_label({}, "muted")),
      cliff_(make_label({}, "alert")) {
    figures_->setObjectName("intervals");
    risk_->setObjectName("risk");
    risk_->setWordWrap(true);
    cliff_->setObjectName("cliff");
    cliff_->setWordWrap(true);
    goal_->setSpacing(0);
    auto* figures = new QHBoxLayout;
    QLabel* names = make_label("Precision\nRecall\nF1\nLoops", "muted");
    names->setFixedWidth(129);
    figures->addWidget(names);
    figures->addWidget(figures_, 1);
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(10, 4, 6, 4);
    column->addLayout(goal_);
    column->addLayout(figures);
    column->addWidget(risk_);
    column->addWidget(cliff_);
    column->addWidget(new BandPlot(tuner), 1);
    set_content(content);
    connect(&session_, &Session::config_changed, this, &ThresholdPanel::show_goal);
    connect(&session_, &Session::result_changed, this, &ThresholdPanel::show_goal);
}

void ThresholdPanel::showEvent(QShowEvent* event) {
    Panel::showEvent(event);
    show_goal();
}

void ThresholdPanel::show_goal() {
    const ResolvedConfig* config = session_.config();
    if (config == nullptr || !isVisible()) return;
    if (std::exchange(method_, config->method) != config->method) {
        for (ParameterRow* row : std::exchange(rows_, {})) delete row;
        for (const ParameterSpec* parameter : ParameterList{
                 &kAcceptRule, &kAcceptGoal, &kAcceptPrecision, &kFalseCost, &kAcceptScore,
                 &kFalsePerKm, &kMapLength, method_->threshold, method_->relative_threshold})
            goal_->addWidget(rows_.emplace_back(new ParameterRow(*parameter, session_)));
    }
    for (ParameterRow* row : rows_) row->refresh();
    set_stale(session_.result_is_stale());
    set_notice(session_.result() == nullptr ? "The threshold can be chosen once the drive has run."
                                            : "");
    if (session_.result() == nullptr) return;
    if (!session_.result()->has_figures()) return set_notice(qt(session_.result()->why_no_figures));
    show_figures();
}

void ThresholdPanel::show_figures() {
    const Result& result = *session_.result();
    const Confidence confidence = confidence_of(tally_stretches(result, session_.threshold()));
    const OperatingPoint& point = confidence.point;
    const Margin margin = margin_at(result.loops, session_.threshold());
    figures_->setText(qformat("{}\n{}\n{}\n{} true, {} false",
                              confidence.text_of(point.precision(), confidence.precision),
                              confidence.text_of(point.recall(), confidence.recall),
                              confidence.text_of(point.f1(), confidence.f1), point.true_loops,
                              point.false_loops));
    figures_->setToolTip("In brackets: the 95 % interval, from resampling stretches of road");
    risk_->setText(
        qt((result.is_estimated() ? "These figures are estimated, with no ground truth. " : "") +
           confidence.risk() + " " + margin.text()));
    cliff_->setText(qt(margin.warning()));
    cliff_->setVisible(margin.is_cliff);
}

}  // namespace loopscope::ui
