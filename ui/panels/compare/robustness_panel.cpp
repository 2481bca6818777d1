#include "ui/panels/compare/robustness_panel.h"

#include <QComboBox>

#include "ui/panels/compare/plot_row.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

template <typename Measure>
void show_robustness(const CompareSession& comparison, SeriesPlot& plot, const Measure& measure) {
    const lab::Disturbance* disturbance = comparison.disturbance();
    if (disturbance == nullptr) return plot.show_series({});
    QStringList steps;
    for (const double step : disturbance->steps) steps << qformat("{}", step);
    plot.xAxis->setLabel(qt(disturbance->quantity.title()));
    plot.show_series(
        series_of(comparison,
                  [&](const CompareSession::Entry& entry, Series& series) {
                      if (!entry.robustness) return;
                      for (const lab::RobustnessPoint& point : entry.robustness->points) {
                          series.x << static_cast<double>(series.y.size());
                          series.y << measure(point);
                      }
                  }),
        steps);
}

}  // namespace

RobustnessPanel::RobustnessPanel(CompareSession& comparison) : Panel("Robustness") {
    constexpr auto kForm = SeriesPlot::Form::marked_lines;
    auto* ranked = new SeriesPlot("Recall@1", "", "share of revisits", kForm);
    auto* accepted = new SeriesPlot("Recall at the threshold", "", "share of revisits", kForm);
    auto* posed = new SeriesPlot("Pose success", "", "share of true matches", kForm);
    set_content(plot_row({ranked, accepted, posed}, comparison));

    auto* choice = new QComboBox;
    choice->setObjectName("disturbance");
    choice->setToolTip(
        "Disturbs every query by this quantity. The database and each contender's threshold stay "
        "as they are.");
    choice->addItem("Disturb by…");
    for (const lab::Disturbance& disturbance : lab::all_disturbances())
        choice->addItem(qt(disturbance.quantity.label));
    connect(choice, &QComboBox::activated, &comparison, [&comparison](int index) {
        comparison.want_robustness(index > 0 ? &lab::all_disturbances()[index - 1] : nullptr);
    });
    auto* note = new ElidedLabel("muted");
    add_control(choice);
    add_control(note, 1);

    connect(&comparison, &CompareSession::changed, this, [=, this, &comparison] {
        const lab::Disturbance* disturbance = comparison.disturbance();
        choice->setCurrentIndex(
            disturbance == nullptr
                ? 0
                : static_cast<int>(1 + disturbance - lab::all_disturbances().data()));
        QStringList notes;
        bool has_curve = false;
        for (const CompareSession::Entry& entry : comparison.entries()) {
            has_curve |= entry.robustness != nullptr;
            if (!entry.robustness_note.isEmpty()) notes << entry.robustness_note;
        }
        notes.removeDuplicates();
        note->set_text(has_curve ? notes.join(" ") : "");
        set_notice(
            disturbance == nullptr ? "Will it work with 16 beams, a 70° view or a swaying mount? "
                                     "Choose a disturbance above."
            : has_curve
                ? ""
                : notes.value(0, "Each ticked contender appears here once its sweep has run."));
        using Point = lab::RobustnessPoint;
        show_robustness(comparison, *ranked, [](const Point& point) { return point.recall_at_1; });
        show_robustness(comparison, *accepted,
                        [](const Point& point) { return point.accepted.recall(); });
        show_robustness(comparison, *posed,
                        [](const Point& point) { return point.pose_success.value_or(NAN); });
    });
}

}  // namespace loopscope::ui
