#pragma once

#include <QPainter>

#include "ui/views/cloud/vtk_canvas.h"
#include "ui/views/map/map_frame.h"

namespace loopscope::ui {

/// Draws the map, on whichever one thread makes, uses and destroys it. Each picture takes a bounded
/// sample of the points in view, so a closer view shows more detail.
class MapRenderer {
public:
    explicit MapRenderer(QOffscreenSurface& surface) : canvas_(surface, 1) {}

    QImage render(const MapFrame& frame);
    void paint(QPainter& painter, const MapFrame& frame);

private:
    /// The gap of each of the cloud's points under the pane's trajectory.
    std::span<const float> gaps_m(const MapFrame& frame, const MapPane& pane);

    VtkCanvas canvas_;
    // The gaps take seconds, so those of the latest outcome are kept, by the trajectory's name.
    std::shared_ptr<const PoseGraphSession::Outcome> outcome_of_gaps_;
    std::map<QString, std::vector<float>> gaps_m_;
};

}  // namespace loopscope::ui
