#include "ui/views/cloud/cloud_renderer.h"

#include <vtkActor.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkMatrix4x4.h>
#include <vtkNew.h>
#include <vtkOpenGLState.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>

namespace loopscope::ui {
namespace {

constexpr std::size_t kMovingPoints = 15'000;  // of each scan
constexpr int kRings = 5;
constexpr unsigned kGlDrawFramebuffer = 0x8CA9;
constexpr unsigned kGlColourBufferBit = 0x4000;
constexpr unsigned kGlNearest = 0x2600;

enum class Shape { points, lines };

/// An unlit actor of coloured points, or of lines between pairs of them.
class Layer {
public:
    Layer() {
        actor->SetMapper(mapper_);
        actor->GetProperty()->LightingOff();
        set({}, Shape::points);
    }

    void set(const ColouredPoints& source, Shape shape, std::size_t stride = 1) {
        vtkNew<vtkPoints> points;
        vtkNew<vtkUnsignedCharArray> colours;
        vtkNew<vtkCellArray> cells;
        colours->SetNumberOfComponents(3);
        for (std::size_t i = 0; i < source.places.size(); i += stride) {
            const vtkIdType id = points->InsertNextPoint(source.places[i].data());
            colours->InsertNextTypedTuple(&source.colours[i].red);
            if (shape == Shape::points) cells->InsertNextCell({id});
            if (shape == Shape::lines && id % 2 == 1) cells->InsertNextCell({id - 1, id});
        }
        vtkNew<vtkPolyData> data;
        data->SetPoints(points);
        data->GetPointData()->SetScalars(colours);
        if (shape == Shape::points) {
            data->SetVerts(cells);
        } else {
            data->SetLines(cells);
        }
        mapper_->SetInputData(data);
    }

    void place(const Pose& pose, double size_px, bool visible) const {
        const Eigen::Matrix<double, 4, 4, Eigen::RowMajor> rows = pose.matrix();
        vtkNew<vtkMatrix4x4> matrix;
        matrix->DeepCopy(rows.data());
        actor->SetUserMatrix(matrix);
        actor->GetProperty()->SetPointSize(static_cast<float>(size_px));
        actor->SetVisibility(visible);
    }

    vtkNew<vtkActor> actor;

private:
    vtkNew<vtkPolyDataMapper> mapper_;
};

/// Range rings about the match, and for each scan an arrow at its sensor and any axes that the
/// method found.
ColouredPoints guides_of(const CloudFrame& frame) {
    constexpr int kSegments = 72;
    ColouredPoints lines;
    for (int ring = 1; ring <= kRings; ++ring) {
        for (int end = 1; end <= 2 * kSegments; ++end) {
            const int corner = end / 2;
            const double angle = 2 * kPi * corner / kSegments;
            const Eigen::Vector3d on_ring(std::cos(angle), std::sin(angle), 0);
            lines.add((ring * frame.ring_step_m * on_ring).cast<float>(), frame.colours.border);
        }
    }
    const std::array<Eigen::Vector3d, 4> arrow = {
        {{1, 0, 0}, {-0.7, 0.65, 0}, {-0.35, 0, 0}, {-0.7, -0.65, 0}}};
    const double size_m = frame.camera.distance_m / 70;
    for (const auto& [pose, colour] : {std::pair(Pose::Identity(), frame.colours.match),
                                       std::pair(frame.T_scene_query, frame.colours.query)}) {
        for (std::size_t end = 1; end <= 2 * arrow.size(); ++end) {
            lines.add((pose * (size_m * arrow[end / 2 % arrow.size()])).cast<float>(), colour);
        }
    }
    for (const auto& [scan, pose, colour] :
         {std::tuple(&frame.pair->match, Pose::Identity(), frame.colours.match),
          std::tuple(&frame.pair->query, frame.T_scene_query, frame.colours.query)}) {
        for (const auto& [from, to] : scan->trace.axes) {
            lines.add(pose.cast<float>() * from, frame.colours.text);
            lines.add(pose.cast<float>() * to, colour);
        }
    }
    return lines;
}

ColouredPoints hovered_points(const CloudFrame& frame) {
    ColouredPoints points;
    if (!frame.hovered) return points;
    const PairInspection& pair = *frame.pair;
    for (const Point& point :
         (frame.hovered->of_query ? pair.query : pair.match).scan->structure()) {
        if (frame.hovered->contains(point))
            points.add({point.x, point.y, point.z}, frame.colours.text);
    }
    return points;
}

bool same_clouds(const CloudFrame& a, const CloudFrame& b) {
    return a.pair && b.pair && a.pair->query.scan == b.pair->query.scan &&
           a.pair->match.scan == b.pair->match.scan && a.options.colouring == b.options.colouring &&
           a.options.ground_shown == b.options.ground_shown &&
           a.colours.is_dark == b.colours.is_dark &&
           (a.options.colouring != Colouring::residual ||
            a.T_scene_query.isApprox(b.T_scene_query));
}

}  // namespace

struct CloudRenderer::Vtk {
    struct ScanLayers {
        Layer whole;
        Layer thinned;

        void set(const ColouredPoints& points) {
            whole.set(points, Shape::points);
            thinned.set(points, Shape::points, points.places.size() / kMovingPoints + 1);
        }

        void place(const Pose& pose, const CloudFrame& frame) const {
            const double size_px = frame.options.point_px * frame.pixel_ratio;
            whole.place(pose, size_px, !frame.thinned);
            thinned.place(pose, size_px, frame.thinned);
        }
    };

    vtkNew<vtkGenericOpenGLRenderWindow> window;
    vtkNew<vtkRenderer> renderer;
    ScanLayers query;
    ScanLayers match;
    Layer guides;
    Layer hovered;
};

CloudRenderer::CloudRenderer(QOffscreenSurface& surface)
    : gl_(surface), vtk_(std::make_unique<Vtk>()) {
    vtkGenericOpenGLRenderWindow* window = vtk_->window;
    window->SetFrameBlitModeToNoBlit();
    window->SetMultiSamples(0);
    window->SetOwnContext(0);
    window->SetIsCurrent(true);
    window->SetReadyForRendering(true);
    window->OpenGLInit();
    window->AddRenderer(vtk_->renderer);
    vtk_->renderer->SetBackgroundAlpha(1);
    for (const Layer* layer : {&vtk_->guides, &vtk_->match.whole, &vtk_->match.thinned,
                               &vtk_->query.whole, &vtk_->query.thinned, &vtk_->hovered}) {
        vtk_->renderer->AddActor(layer->actor);
    }
}

CloudRenderer::~CloudRenderer() {
    gl_.make_current();
    vtk_->window->Finalize();
}

QImage CloudRenderer::render(const CloudFrame& frame) {
    gl_.make_current();
    const PairInspection& pair = *frame.pair;
    const Theme& colours = frame.colours;
    const bool is_new = !same_clouds(frame, last_);
    if (is_new && frame.options.colouring == Colouring::residual) {
        vtk_->query.set(colour_residuals(*pair.query.scan, *pair.match.scan, frame.T_scene_query,
                                         frame.options, colours));
        vtk_->match.set(colour_residuals(*pair.match.scan, *pair.query.scan,
                                         frame.T_scene_query.inverse(), frame.options, colours));
    } else if (is_new) {
        const auto span = colour_span(frame.options.colouring, pair);
        const auto coloured = [&](const InspectedScan& scan, const QColor& own) {
            if (frame.options.colouring != Colouring::keyframe)
                return colour_scan(*scan.scan, own, frame.options, span, colours);
            return span && !scan.sources.empty()
                       ? colour_sources(scan, *span, colours)
                       : colour_scan(*scan.scan, own, frame.options, std::nullopt, colours);
        };
        vtk_->query.set(coloured(pair.query, colours.query));
        vtk_->match.set(coloured(pair.match, colours.match));
    }
    last_ = frame;
    vtk_->query.place(frame.T_scene_query, frame);
    vtk_->match.place(Pose::Identity(), frame);
    vtk_->guides.set(guides_of(frame), Shape::lines);
    vtk_->hovered.set(hovered_points(frame), Shape::points);
    vtk_->hovered.place(
        frame.hovered && frame.hovered->of_query ? frame.T_scene_query : Pose::Identity(),
        (frame.options.point_px + 5) * frame.pixel_ratio, true);

    vtkCamera* camera = vtk_->renderer->GetActiveCamera();
    camera->SetViewAngle(OrbitCamera::kViewDeg);
    camera->SetPosition(frame.camera.eye().data());
    camera->SetFocalPoint(frame.camera.focus.data());
    camera->SetViewUp(frame.camera.up().data());
    camera->SetClippingRange(frame.camera.distance_m / 50, frame.camera.distance_m * 4 + 400);
    vtk_->renderer->SetBackground(colours.panel.redF(), colours.panel.greenF(),
                                  colours.panel.blueF());

    const QSize size = frame.size * frame.pixel_ratio;
    QImage picture = gl_.picture(size, [&](unsigned framebuffer) {
        vtkGenericOpenGLRenderWindow* window = vtk_->window;
        vtkOpenGLState* state = window->GetState();
        state->Reset();
        state->Push();
        window->SetSize(size.width(), size.height());
        window->Render();
        state->vtkglBindFramebuffer(kGlDrawFramebuffer, framebuffer);
        window->BlitDisplayFramebuffer(0, 0, 0, size.width(), size.height(), 0, 0, size.width(),
                                       size.height(), kGlColourBufferBit, kGlNearest);
        state->Pop();
    });
    picture.setDevicePixelRatio(frame.pixel_ratio);
    return picture;
}

}  // namespace loopscope::ui
