#pragma once

#include <QWidget>

#include "ui/session/lab_session.h"

namespace loopscope::ui {

/// Asks for a file's name, and writes a slide of the stages for each step of the lab's sweep, as
/// one GIF or as numbered pictures.
void export_frames(LabSession& lab, bool as_animation, QWidget* parent);

}  // namespace loopscope::ui
