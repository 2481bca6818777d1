#pragma once

#include <QPen>
#include <QPixmap>

namespace loopscope::ui {

/// The line of the contender at this place in the list; each differs in colour and in dash.
QPen contender_pen(int index);

/// The same for the lab's methods, without the colours of its two sensors.
QPen entrant_pen(int index);

/// A short piece of that line, for lists.
QPixmap contender_swatch(int index, double pixel_ratio);

}  // namespace loopscope::ui
