#include <QBoxLayout>
#include <QObject>
#include <QWidget>

#include "core/base/text.h"
#include "core/diagnosis/verdict.h"
#include "ui/panels/learn/lab_pages.h"
#include "ui/panels/learn/setting_row.h"
#include "ui/style/text.h"
#include "ui/views/plot/curve_plot.h"
#include "ui/views/trajectory/paths_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

TraceCurve precision_over_recall(const lab::LoopTrial& trial) {
    TraceCurve curve{.help = "Each threshold gives one point; the dot is the present one.",
                     .x_quantity = {"recall", ""},
                     .y_quantity = {"precision", ""},
                     .x = {0},
                     .y = {1},
                     .chosen = 0};
    for (const OperatingPoint& point : trial.metrics.curve) {
        if (point.threshold <= trial.accepted.threshold) curve.chosen = curve.x.size();
        curve.x.push_back(point.recall());
        curve.y.push_back(point.precision());
    }
    return curve;
}

}  // namespace

QWidget* make_loops_page(LabSession& lab) {
    auto* controls = new QHBoxLayout;
    for (const ParameterSpec* parameter :
         ParameterList{&lab::kAccepted, &lab::kFalseLoops, &lab::kRobust})
        add_setting(*parameter, lab, *controls);
    auto* figures = new ElidedLabel("heading");
    auto* protocol = new ElidedLabel("muted");
    auto* curve = new CurvePlot("Precision over recall");
    auto* paths = new PathsView;
    figures->setObjectName("trialFigures");
    auto* content = new QVBoxLayout;
    content->setContentsMargins(9, 0, 4, 2);
    content->setSpacing(1);
    content->addWidget(figures);
    content->addWidget(protocol);
    content->addWidget(curve, 2);
    content->addWidget(paths, 3);
    QWidget* page = page_of(controls, content);
    QObject::connect(curve, &Plot::readout, &lab, &LabSession::readout);
    keep_page_shown(lab, &LabSession::page_changed, "loops", page, [=, &lab] {
        const auto& trial = lab.trial();
        if (!trial) return;
        const OperatingPoint& point = trial->accepted;
        figures->set_text(qformat(
            "{} at {}: {} true and {} false, of {}. Precision {:.2f}, recall {:.2f}.", trial->label,
            format_distance(point.threshold), point.true_loops, point.false_loops,
            counted(point.revisits, "revisit"), point.precision(), point.recall()));
        protocol->set_text(qt((trial->is_simulated ? "simulated; " : "") + trial->protocol));
        curve->show_curve(precision_over_recall(*trial), std::nullopt);
        paths->show_paths({trial->reference, trial->odometry, trial->correction.poses,
                           trial->correction, trial->false_loops});
    });
    return page;
}

}  // namespace loopscope::ui
