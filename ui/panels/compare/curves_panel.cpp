#include "ui/panels/compare/curves_panel.h"

#include "ui/panels/compare/plot_row.h"

namespace loopscope::ui {

CurvesPanel::CurvesPanel(CompareSession& comparison) : Panel("Curves") {
    auto* precision =
        new SeriesPlot("Precision over recall", "recall", "precision", SeriesPlot::Form::curves);
    auto* f1 = new SeriesPlot("F1 over recall", "recall", "F1", SeriesPlot::Form::curves);
    auto* ranks = new SeriesPlot("Recall@N", "N", "recall", SeriesPlot::Form::curves);
    set_content(plot_row({precision, f1, ranks}, comparison));

    connect(&comparison, &CompareSession::changed, this, [=, &comparison] {
        const auto over_recall = [&](double (OperatingPoint::*measure)() const) {
            return series_of(comparison, [&](const CompareSession::Entry& entry, Series& series) {
                for (const OperatingPoint& point : entry.result->metrics.corners()) {
                    series.x << point.recall();
                    series.y << (point.*measure)();
                }
            });
        };
        precision->show_series(over_recall(&OperatingPoint::precision));
        f1->show_series(over_recall(&OperatingPoint::f1));
        ranks->show_series(
            series_of(comparison, [](const CompareSession::Entry& entry, Series& series) {
                for (const double recall : entry.result->metrics.recall_at_n) {
                    series.y << recall;
                    series.x << static_cast<double>(series.y.size());
                }
            }));
    });
}

}  // namespace loopscope::ui
