#pragma once

#include <QString>

#include "core/imaging/ticks.h"

namespace loopscope::ui {

/// A number with a real minus sign and no needless digits.
inline QString tick_text(double value) {
    return QString::number(value, 'g', 6).replace('-', u'−');
}

}  // namespace loopscope::ui
