#pragma once

#include "ui/views/cloud/vtk_canvas.h"
#include "ui/views/map/map_frame.h"

namespace loopscope::ui {

/// Draws the map, on whichever one thread makes, uses and destroys it. Each picture takes a bounded
/// sample of the points in view, so a closer view shows more detail.
class MapRenderer {
public:
    explicit MapRenderer(QOffscreenSurface& surface) : canvas_(surface, 1) {}

    QImage render(const MapFrame& frame);

private:
    VtkCanvas canvas_;
};

}  // namespace loopscope::ui
