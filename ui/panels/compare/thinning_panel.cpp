#include "ui/panels/compare/thinning_panel.h"

#include "ui/panels/compare/plot_row.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

ThinningPanel::ThinningPanel(CompareSession& comparison) : Panel("Map thinning") {
    auto* accuracy =
        new SeriesPlot("Accuracy", "map spacing (m)", "Recall@1", SeriesPlot::Form::marked_lines);
    auto* localised = new SeriesPlot("Localised within 3 m and 3°", "map spacing (m)",
                                     "share of revisits", SeriesPlot::Form::marked_lines);
    set_content(plot_row({accuracy, localised}, comparison));
    QToolButton* run = make_toggle("Run", "Run every shown contender at each map spacing");
    run->setObjectName("runThinning");
    run->setCheckable(false);
    connect(run, &QToolButton::clicked, &comparison, &CompareSession::want_thinning);
    auto* note = new ElidedLabel("muted");
    note->set_text("queries every 5 m, true within half the spacing");
    add_control(run);
    add_control(note);

    connect(&comparison, &CompareSession::changed, this, [=, this, &comparison] {
        run->setVisible(!comparison.thinning_is_wanted());
        set_notice(comparison.thinning_is_wanted()
                       ? ""
                       : "How sparse may the map be? Run thins it to one "
                         "scan every 10, 20, 50 and 100 m.");
        QStringList spacings;
        for (const int spacing_m : kThinningSpacingsM) spacings << QString::number(spacing_m);
        const auto show = [&](SeriesPlot& plot, const auto& measure) {
            plot.show_series(
                series_of(comparison,
                          [&](const CompareSession::Entry& entry, Series& series) {
                              for (const Metrics& metrics : entry.thinning) {
                                  series.x << static_cast<double>(series.y.size());
                                  series.y << (metrics.revisits > 0 ? measure(metrics) : NAN);
                              }
                          }),
                spacings);
        };
        show(*accuracy, [](const Metrics& metrics) { return metrics.recall_at_n.front(); });
        show(*localised, [](const Metrics& metrics) { return metrics.localised_rate; });
    });
}

}  // namespace loopscope::ui
