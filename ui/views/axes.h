#pragma once

#include <QPainter>
#include <optional>

#include "core/methods/trace.h"

namespace loopscope::ui {

/// Draws ticks and titles below and left of the area. `across` runs from its left edge to its
/// right, and `down` from its top to its bottom. `scale` is the size of the text over the usual
/// one.
void paint_axes(QPainter& painter, const QRectF& area, const Axis& across,
                const std::optional<Axis>& down, double scale);

}  // namespace loopscope::ui
