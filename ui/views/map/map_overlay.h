#pragma once

#include <QPainter>

#include "ui/views/map/map_frame.h"

namespace loopscope::ui {

/// The values at the two ends of the map's colours.
struct ColourSpan {
    float low = 0;
    float high = 0;
};

/// The colour at this share of the span.
Rgb map_colour(const MapFrame& frame, float share);

/// Draws the trajectory, the loops, the selection and the measurement over a pane's points.
void paint_pane_overlay(QPainter& painter, const MapFrame& frame, const MapPane& pane);

/// Draws the scale bar, and the keys to the colours and the loops.
void paint_map_legend(QPainter& painter, const MapFrame& frame, const MapPane& pane,
                      const ColourSpan& span);

}  // namespace loopscope::ui
