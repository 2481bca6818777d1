#pragma once

#include <QWidget>

#include "ui/session/hand_alignment.h"

namespace loopscope::ui {

/// Adds the hand's loop to the graph. If the trajectory contradicts it, the user is asked first.
void add_loop_after_asking(HandAlignment& hand, QWidget* parent);

}  // namespace loopscope::ui
