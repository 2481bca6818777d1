#include "ui/panels/compare/breakdown_panel.h"

#include "core/project/placement.h"
#include "ui/panels/compare/plot_row.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

void show_bins(SeriesPlot& plot, const CompareSession& comparison,
               std::vector<RecallBin> (*bins_of)(const Result&, Threshold)) {
    QStringList categories;
    auto all = series_of(comparison, [&](const CompareSession::Entry& entry, Series& series) {
        categories.clear();  // one protocol gives all contenders the same bins
        for (const RecallBin& bin : bins_of(*entry.result, threshold_of(*entry.result))) {
            series.x << static_cast<double>(categories.size());
            series.y << (bin.revisits > 0 ? 1.0 * bin.found / bin.revisits : NAN);
            categories << qformat("{:g}–{:g}\n({})", bin.from, bin.to, bin.revisits);
        }
    });
    plot.show_series(std::move(all), categories);
}

}  // namespace

BreakdownPanel::BreakdownPanel(CompareSession& comparison) : Panel("Recall by revisit") {
    auto* heading = new SeriesPlot("By heading difference", "heading difference (°)", "recall",
                                   SeriesPlot::Form::bars);
    auto* offset = new SeriesPlot("By offset", "offset (m)", "recall", SeriesPlot::Form::bars);
    set_content(plot_row({heading, offset}, comparison));
    auto* note = new ElidedLabel("muted");
    note->set_text("at each one's threshold; revisits in brackets");
    add_control(note);
    connect(&comparison, &CompareSession::changed, this, [=, &comparison] {
        show_bins(*heading, comparison, recall_by_heading);
        show_bins(*offset, comparison, recall_by_offset);
    });
}

}  // namespace loopscope::ui
