#pragma once

#include "ui/views/cloud/cloud_scene.h"
#include "ui/views/cloud/offscreen_gl.h"
#include "ui/views/cloud/orbit_camera.h"

namespace loopscope::ui {

/// Draws layers of unlit points and lines with VTK, on whichever one thread makes, uses and
/// destroys it.
class VtkCanvas {
public:
    enum class Shape { points, lines };  // Lines join the points two by two.

    struct View {
        OrbitCamera camera;
        QSize size;  // This is in device pixels.
        QColor background;

        /// If this is set, the projection is parallel, and holds all that is this near the focus.
        std::optional<double> parallel_depth_m;

        double eye_dome_px = 0;  // This is the radius of the eye-dome lighting; 0 leaves it out.
    };

    VtkCanvas(QOffscreenSurface& surface, int layers);
    ~VtkCanvas();

    /// Takes every `stride`-th point.
    void fill(int layer, const ColouredPoints& source, Shape shape, std::size_t stride = 1);
    void place(int layer, const Pose& pose, double point_px, bool visible);
    QImage render(const View& view);

private:
    struct Vtk;

    OffscreenGl gl_;
    std::unique_ptr<Vtk> vtk_;
};

}  // namespace loopscope::ui
