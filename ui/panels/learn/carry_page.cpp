#include <QBoxLayout>

#include "core/base/text.h"
#include "core/diagnosis/verdict.h"
#include "ui/panels/learn/lab_pages.h"
#include "ui/panels/learn/setting_row.h"
#include "ui/style/text.h"
#include "ui/views/plot/carry_plot.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

QWidget* make_carry_page(LabSession& lab) {
    auto* controls = new QHBoxLayout;
    for (const ParameterSpec* parameter : ParameterList{&lab::kPlacedOn, &lab::kRelative})
        add_setting(*parameter, lab, *controls);
    auto* figures = new ElidedLabel("heading");
    auto* protocol = new ElidedLabel("muted");
    auto* plot = new CarryPlot;
    figures->setObjectName("carryFigures");
    auto* content = new QVBoxLayout;
    content->setContentsMargins(9, 0, 4, 2);
    content->setSpacing(1);
    content->addWidget(figures);
    content->addWidget(protocol);
    content->addWidget(plot, 1);
    QWidget* page = page_of(controls, content);
    keep_page_shown(lab, &LabSession::page_changed, "carry", page, [=, &lab] {
        const auto& trial = lab.carry_trial();
        if (!trial) return;
        const OperatingPoint& point = trial->on_the_rest;
        figures->set_text(
            qformat("{} at {}, on the rest: {} true and {} false, of {}. Precision {:.2f}.",
                    trial->label, format_distance(point.threshold), point.true_loops,
                    point.false_loops, counted(point.revisits, "revisit"), point.precision()));
        protocol->set_text(qt(trial->protocol));
        plot->show_trial(trial);
    });
    return page;
}

}  // namespace loopscope::ui
