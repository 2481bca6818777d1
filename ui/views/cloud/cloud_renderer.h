#pragma once

#include "ui/session/inspector.h"
#include "ui/views/cloud/cloud_scene.h"
#include "ui/views/cloud/offscreen_gl.h"
#include "ui/views/cloud/orbit_camera.h"

namespace loopscope::ui {

/// All that one picture of a pair depends on. The scene is in the match's level frame.
struct CloudFrame {
    std::shared_ptr<const PairInspection> pair;
    Pose T_scene_query;  // from the query's level frame
    CloudOptions options;
    std::optional<HoveredCell> hovered;
    OrbitCamera camera;
    double ring_step_m = 10;
    Theme colours;
    QSize size;
    double pixel_ratio = 1;
    bool thinned = false;  // while the camera moves
};

/// Draws pairs with VTK, on whichever one thread makes, uses and destroys it.
class CloudRenderer {
public:
    explicit CloudRenderer(QOffscreenSurface& surface);
    ~CloudRenderer();

    QImage render(const CloudFrame& frame);

private:
    struct Vtk;

    OffscreenGl gl_;
    std::unique_ptr<Vtk> vtk_;
    CloudFrame last_;
};

}  // namespace loopscope::ui
