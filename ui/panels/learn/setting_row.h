#pragma once

#include <QBoxLayout>
#include <QWidget>

#include "ui/session/lab_session.h"

namespace loopscope::ui {

/// A control for one of the lab's settings, from its declaration: a check box, or else a slider
/// with a box.
QWidget* make_setting_control(const ParameterSpec& parameter, LabSession& lab);

/// Adds the control to a row, behind its label.
void add_setting(const ParameterSpec& parameter, LabSession& lab, QBoxLayout& row);

}  // namespace loopscope::ui
