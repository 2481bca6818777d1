#pragma once

#include <QPainter>

#include "core/imaging/palette.h"

namespace loopscope::ui {

/// A legend's level colour bar. `colour_at` gives the Rgb at each share of it, from 0 to 1.
template <typename ColourAt>
void paint_colour_bar(QPainter& painter, const QPointF& left_middle, int width_px,
                      const ColourAt& colour_at) {
    for (int x = 0; x < width_px; ++x) {
        const Rgb shade = colour_at(static_cast<float>(x) / static_cast<float>(width_px - 1));
        painter.fillRect(QRectF(left_middle.x() + x, left_middle.y() - 4, 1.5, 8),
                         QColor(shade.red, shade.green, shade.blue));
    }
}

}  // namespace loopscope::ui
