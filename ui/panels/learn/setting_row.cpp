#include "ui/panels/learn/setting_row.h"

#include <QAbstractSpinBox>
#include <QCheckBox>
#include <QObject>
#include <QSignalBlocker>
#include <QSlider>
#include <functional>

#include "ui/style/text.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/number_box.h"

namespace loopscope::ui {
namespace {

/// Shows the setting now, and whenever the state changes.
void keep_shown(LabSession& lab, QWidget* control, const std::function<void()>& show) {
    QObject::connect(&lab, &LabSession::state_changed, control, show);
    show();
}

QWidget* make_switch(const ParameterSpec& parameter, LabSession& lab) {
    auto* box = new QCheckBox(qt(parameter.label));
    QObject::connect(box, &QCheckBox::clicked, &lab, [&](bool on) { lab.set(parameter, on); });
    keep_shown(lab, box,
               [&, box] { box->setChecked(std::get<bool>(lab.state().values.value(parameter))); });
    return box;
}

QWidget* make_slider(const ParameterSpec& parameter, LabSession& lab) {
    const bool is_whole = std::holds_alternative<int>(parameter.default_value);
    const double span = parameter.max - parameter.min;
    const double steps_a_unit = is_whole || span > 90 ? 1 : span > 2 ? 10 : 100;
    auto* slider = new QSlider(Qt::Horizontal);
    slider->setRange(qRound(parameter.min * steps_a_unit), qRound(parameter.max * steps_a_unit));
    slider->setAccessibleName(qt(parameter.label));
    slider->setMinimumWidth(50);
    auto* box = new NumberBox(parameter);
    box->setSingleStep(1 / steps_a_unit);
    box->setStyleSheet("padding: 0 3px; min-width: 3.6em; max-width: 3.6em");
    if (&parameter == &lab::kBeams) box->setSpecialValueText("own");
    QObject::connect(slider, &QSlider::valueChanged, &lab,
                     [&, steps_a_unit](int step) { lab.set(parameter, step / steps_a_unit); });
    QObject::connect(box, &NumberBox::valueChanged, &lab,
                     [&](double value) { lab.set(parameter, value); });
    keep_shown(lab, box, [=, &parameter, &lab] {
        const double value = lab::number_of(lab.state().values.value(parameter));
        const QSignalBlocker quiet(slider);
        slider->setValue(qRound(value * steps_a_unit));
        box->show_value(value);
    });
    auto* both = new QWidget;
    auto* row = new QHBoxLayout(both);
    row->setContentsMargins({});
    row->addWidget(slider, 1);
    row->addWidget(box);
    return both;
}

}  // namespace

QWidget* make_setting_control(const ParameterSpec& parameter, LabSession& lab) {
    QWidget* control =
        (std::holds_alternative<bool>(parameter.default_value) ? make_switch : make_slider)(
            parameter, lab);
    control->setObjectName(qt(parameter.name));
    control->setToolTip(plain_tooltip(qt(parameter.help)));
    return control;
}

void add_setting(const ParameterSpec& parameter, LabSession& lab, QBoxLayout& row) {
    const bool is_switch = std::holds_alternative<bool>(parameter.default_value);
    if (!is_switch) row.addWidget(make_label(qt(parameter.label), "muted"));
    row.addWidget(make_setting_control(parameter, lab), is_switch ? 0 : 1);
    row.addSpacing(8);
}

}  // namespace loopscope::ui
