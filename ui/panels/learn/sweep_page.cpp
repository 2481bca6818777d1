#include <QBoxLayout>
#include <QComboBox>
#include <QObject>
#include <QPushButton>
#include <QWidget>
#include <vector>

#include "ui/panels/learn/frame_export.h"
#include "ui/panels/learn/lab_pages.h"
#include "ui/panels/learn/setting_row.h"
#include "ui/style/text.h"
#include "ui/views/plot/invariance_plot.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

QBoxLayout* make_controls(LabSession& lab) {
    auto* swept = new QComboBox;
    swept->setObjectName("swept");
    swept->setMaxVisibleItems(20);
    for (const ParameterSpec* parameter : lab::kDisturbances)
        swept->addItem(qt(parameter->label), qt(lab::short_name(*parameter)));
    QObject::connect(swept, &QComboBox::activated, &lab, [swept, &lab] {
        lab.set(lab::kSwept, swept->currentData().toString().toStdString());
    });
    auto* span = new QWidget;
    auto* span_row = new QHBoxLayout(span);
    span_row->setContentsMargins({});
    add_setting(lab::kSpan, lab, *span_row);
    const auto show_state = [swept, span, &lab] {
        swept->setCurrentIndex(swept->findData(qt(lab.state().values[lab::kSwept])));
        span->setVisible(swept->currentIndex() < 2);
    };
    QObject::connect(&lab, &LabSession::state_changed, swept, show_state);
    swept->setCurrentIndex(swept->findData(qt(lab.state().values[lab::kSwept])));

    auto* frames = new QPushButton("Frames…");
    frames->setObjectName("exportFrames");
    frames->setToolTip("A numbered picture of the stages for each step of the sweep, for slides");
    QObject::connect(frames, &QPushButton::clicked, frames,
                     [frames, &lab] { export_frames(lab, false, frames); });
    auto* animation = new QPushButton("Animation…");
    animation->setObjectName("exportAnimation");
    animation->setToolTip("The same pictures as one GIF");
    QObject::connect(animation, &QPushButton::clicked, animation,
                     [animation, &lab] { export_frames(lab, true, animation); });
    auto* controls = new QHBoxLayout;
    controls->addWidget(make_label("Against", "muted"));
    controls->addWidget(swept);
    controls->addWidget(span, 2);
    controls->addStretch(1);
    controls->addWidget(frames);
    controls->addWidget(animation);
    controls->addWidget(make_csv_button(lab));
    return controls;
}

}  // namespace

QWidget* make_sweep_page(LabSession& lab) {
    auto* distances = new QHBoxLayout;
    auto* errors = new QHBoxLayout;
    std::vector<InvariancePlot*> plots;
    for (int i = 0; i < static_cast<int>(lab::kMostMethods); ++i)
        distances->addWidget(plots.emplace_back(
            new InvariancePlot("Distance", "distance", &lab::Reading::distance, i)));
    errors->addWidget(plots.emplace_back(
        new InvariancePlot("Position error", "error (m)", &lab::Reading::position_error_m)));
    errors->addWidget(plots.emplace_back(
        new InvariancePlot("Yaw error", "error (°)", &lab::Reading::yaw_error_deg)));
    auto* content = new QVBoxLayout;
    content->addLayout(distances, 6);
    content->addLayout(errors, 5);
    QWidget* page = page_of(make_controls(lab), content);

    const auto sweep = [&lab] {
        return lab.invariance() && lab.invariance()->varied.size() == 1 ? lab.invariance()
                                                                        : nullptr;
    };
    const auto mark = [plots, sweep, &lab] {
        for (InvariancePlot* plot : plots) {
            if (sweep()) plot->mark(lab::number_of(lab.state().values.value(*sweep()->varied[0])));
        }
    };
    keep_page_shown(lab, &LabSession::state_changed, "sweep", page, mark);
    keep_page_shown(lab, &LabSession::page_changed, "sweep", page, [plots, sweep, mark] {
        for (std::size_t i = 0; sweep() && i < plots.size(); ++i) {
            plots[i]->setVisible(i < sweep()->series.size() || i >= lab::kMostMethods);
            plots[i]->show_sweep(sweep());
        }
        mark();
    });
    for (const InvariancePlot* plot : plots) {
        QObject::connect(plot, &Plot::readout, &lab, &LabSession::readout);
        QObject::connect(plot, &InvariancePlot::value_chosen, &lab, [sweep, &lab](double value) {
            if (sweep()) lab.set(*sweep()->varied[0], value);
        });
    }
    return page;
}

}  // namespace loopscope::ui
