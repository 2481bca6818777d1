#pragma once

#include "ui/session/inspector.h"
#include "ui/views/cloud/vtk_canvas.h"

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

    // These two are set only while the pair is aligned by hand.
    std::shared_ptr<const PairContext> context;
    std::vector<Eigen::Vector3d> picks;
};

/// Draws pairs with VTK, on whichever one thread makes, uses and destroys it.
class CloudRenderer {
public:
    explicit CloudRenderer(QOffscreenSurface& surface) : canvas_(surface, layer_count) {}

    QImage render(const CloudFrame& frame);

private:
    // Each scan's whole layer is followed by a thinned one, for while something moves.
    enum Layer {
        guides,
        match,
        thinned_match,
        query,
        thinned_query,
        round_match,
        thinned_round_match,
        round_query,
        thinned_round_query,
        hovered,
        picked,
        layer_count
    };

    void fill_scan(Layer whole, const ColouredPoints& points);
    void draw_context(const CloudFrame& frame);
    void place_scan(Layer whole, const Pose& pose, const CloudFrame& frame);

    VtkCanvas canvas_;
    CloudFrame last_;
};

}  // namespace loopscope::ui
