#include "ui/panels/scores_panel.h"

#include "ui/style/text.h"
#include "ui/views/plot/histogram_plot.h"
#include "ui/views/plot/overlap_plot.h"
#include "ui/views/plot/pr_plot.h"
#include "ui/views/plot/timeline_plot.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

namespace {

QString headline_figures(const Result& result) {
    const Metrics& metrics = result.metrics;
    if (!result.has_figures()) return "No figures";
    if (metrics.revisits == 0) return "No keyframe is a revisit";
    return qformat(
        "{}max F1 {:.3f}    AUC {:.3f}    recall at full precision {:.3f}    Recall@1 {:.3f}    "
        "@1% "
        "{:.3f}",
        result.is_estimated() ? "Estimated:  " : "", metrics.best_f1.f1(), metrics.auc,
        metrics.full_precision.recall(), metrics.recall_at_n.front(), metrics.recall_at_1_percent);
}

}  // namespace

ScoresPanel::ScoresPanel(Inspector& inspector) : Panel("Scores") {
    auto* content = new QWidget;
    auto* row = new QHBoxLayout(content);
    row->setContentsMargins({});
    row->setSpacing(0);
    row->addWidget(new PrPlot(inspector), 3);
    for (const Score score : {Score::raw, Score::relative})
        row->addWidget(new HistogramPlot(inspector, score), 3);
    row->addWidget(new TimelinePlot(inspector), 4);
    auto* overlap = new OverlapPlot(inspector);
    row->addWidget(overlap, 3);
    set_content(content);

    auto* figures = new ElidedLabel;
    auto* protocol = new ElidedLabel("muted");
    protocol->setIndent(14);
    protocol->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    add_control(figures);
    add_control(protocol, 1);
    const Session* session = &inspector.session();
    const auto show_figures = [=] {
        const Result* result = session->result_is_of_another_method() ? nullptr : session->result();
        figures->setEnabled(!session->result_is_stale());
        figures->set_text(result != nullptr ? headline_figures(*result) : QString());
        protocol->set_text(result != nullptr ? protocol_line(*session->study(), *result)
                                             : QString());
    };
    connect(session, &Session::result_changed, this, show_figures);
    connect(session, &Session::config_changed, this, show_figures);
}

}  // namespace loopscope::ui
