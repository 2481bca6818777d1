#pragma once

#include <QWidget>

#include "ui/session/lab_session.h"

namespace loopscope::ui {

/// Asks for the first file's name, and writes a slide of the stages for each step of the lab's
/// sweep.
void export_frames(LabSession& lab, QWidget* parent);

}  // namespace loopscope::ui
