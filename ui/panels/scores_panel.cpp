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
    // A line may break only between two figures.
    return qformat(
               "{}max F1 {:.3f}|AUC {:.3f}|Recall@1 {:.3f}|@1% {:.3f}|recall at full precision "
               "{:.3f}",
               result.is_estimated() ? "Estimated:|" : "", metrics.best_f1.f1(), metrics.auc,
               metrics.recall_at_n.front(), metrics.recall_at_1_percent,
               metrics.full_precision.recall())
        .replace(' ', QChar::Nbsp)
        .replace('|', "    ");
}

/// Lays the plots that are shown in a row or in a grid, whichever leaves them nearer to square.
class PlotGrid : public QWidget {
public:
    explicit PlotGrid(const std::vector<Plot*>& plots) : plots_(plots) {
        setMinimumSize(200, 150);
        for (Plot* plot : plots) {
            plot->setParent(this);
            plot->installEventFilter(this);
        }
    }

protected:
    void resizeEvent(QResizeEvent* /*event*/) override { arrange(); }

    bool eventFilter(QObject* /*plot*/, QEvent* event) override {
        if (event->type() == QEvent::ShowToParent || event->type() == QEvent::HideToParent)
            arrange();
        return false;
    }

private:
    void arrange() {
        std::vector<Plot*> shown = plots_;
        std::erase_if(shown, std::mem_fn(&Plot::isHidden));
        const auto count = static_cast<int>(shown.size());
        const int columns = width() > 2 * height() ? count : 2;
        const int rows = (count + columns - 1) / columns;
        for (int i = 0; i < count; ++i) {
            const int left = i % columns * width() / columns;
            shown[i]->setGeometry(left, i / columns * height() / rows,
                                  i + 1 == count ? width() - left : width() / columns,
                                  height() / rows);
        }
    }

    std::vector<Plot*> plots_;
};

}  // namespace

ScoresPanel::ScoresPanel(Inspector& inspector) : Panel("Scores") {
    QLabel* figures = make_label();
    figures->setWordWrap(true);
    figures->setContentsMargins(9, 3, 4, 0);
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(figures);
    column->addWidget(
        new PlotGrid({new PrPlot(inspector), new TimelinePlot(inspector),
                      new HistogramPlot(inspector, Score::raw),
                      new HistogramPlot(inspector, Score::relative), new OverlapPlot(inspector)}),
        1);
    set_content(content);

    auto* protocol = new ElidedLabel("muted");
    protocol->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    add_control(protocol, 100);
    const Session* session = &inspector.session();
    const auto show_figures = [=] {
        const Result* result = session->result_is_of_another_method() ? nullptr : session->result();
        figures->setEnabled(!session->result_is_stale());
        figures->setText(result != nullptr ? headline_figures(*result) : QString());
        protocol->set_text(result != nullptr ? protocol_line(*session->study(), *result)
                                             : QString());
    };
    connect(session, &Session::result_changed, this, show_figures);
    connect(session, &Session::config_changed, this, show_figures);
}

}  // namespace loopscope::ui
