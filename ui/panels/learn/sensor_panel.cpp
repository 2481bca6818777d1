#include "ui/panels/learn/sensor_panel.h"

#include <QFormLayout>
#include <QScrollArea>
#include <QToolButton>
#include <QWidget>

#include "ui/panels/learn/setting_row.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

SensorPanel::SensorPanel(LabSession& lab) : Panel("Second sensor") {
    QToolButton* reset = make_icon_button("reset", "Make it the same as the first");
    reset->setObjectName("resetSensor");
    connect(reset, &QToolButton::clicked, this, [&lab] {
        lab::State state = lab.state();
        for (const ParameterSpec* parameter : lab::kDisturbances) state.values.unset(*parameter);
        lab.set_state(state);
    });
    add_control(reset);

    auto* content = new QWidget;
    content->setObjectName("scrollContent");
    auto* form = new QFormLayout(content);
    form->setContentsMargins(9, 5, 8, 4);
    form->setVerticalSpacing(2);
    for (const ParameterSpec* parameter : lab::kDisturbances)
        form->addRow(qt(parameter->label), make_setting_control(*parameter, lab));
    auto* area = new QScrollArea;
    area->setWidget(content);
    area->setWidgetResizable(true);
    set_content(area);
    connect(&lab, &LabSession::state_changed, this, [this, &lab] {
        set_notice(lab::plays_whole_drive(lab.state().values[lab::kPage])
                       ? "This page plays the whole drive, with no second sensor."
                       : "");
    });
}

}  // namespace loopscope::ui
