#include "ui/views/cloud/vtk_canvas.h"

#include <vtkActor.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkIdTypeArray.h>
#include <vtkMatrix4x4.h>
#include <vtkNew.h>
#include <vtkOpenGLState.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>

#include <numeric>

#include "ui/views/cloud/eye_dome.h"

namespace loopscope::ui {
namespace {

constexpr unsigned kGlDrawFramebuffer = 0x8CA9;
constexpr unsigned kGlColourBufferBit = 0x4000;
constexpr unsigned kGlNearest = 0x2600;

void aim_camera(vtkCamera& camera, const VtkCanvas::View& view) {
    OrbitCamera orbit = view.camera;
    camera.SetViewAngle(OrbitCamera::kViewDeg);
    camera.SetParallelProjection(view.parallel_depth_m ? 1 : 0);
    camera.SetParallelScale(orbit.view_height_m() / 2);
    if (view.parallel_depth_m) {
        orbit.distance_m = *view.parallel_depth_m + 1;
        camera.SetClippingRange(1, 2 * orbit.distance_m);
    } else {
        camera.SetClippingRange(orbit.distance_m / 50, orbit.distance_m * 4 + 400);
    }
    camera.SetPosition(orbit.eye().data());
    camera.SetFocalPoint(orbit.focus.data());
    camera.SetViewUp(orbit.up().data());
}

/// The depth buffer of the latest frame, with its top row first.
std::vector<float> depths_m_of(vtkRenderWindow& window, vtkCamera& camera, const QSize& size) {
    const std::ptrdiff_t width = size.width();
    std::vector<float> buffer(width * size.height());
    window.GetZbufferData(0, 0, size.width() - 1, size.height() - 1, buffer.data());
    const auto near_m = static_cast<float>(camera.GetClippingRange()[0]);
    const auto far_m = static_cast<float>(camera.GetClippingRange()[1]);
    const bool is_parallel = camera.GetParallelProjection() != 0;
    std::vector<float> depths_m(buffer.size());
    for (int y = 0; y < size.height(); ++y) {
        const float* row = &buffer[(size.height() - 1 - y) * width];
        std::transform(row, row + width, &depths_m[y * width], [=](float z) {
            return z >= 1        ? HUGE_VALF
                   : is_parallel ? near_m + z * (far_m - near_m)
                                 : near_m * far_m / (far_m - z * (far_m - near_m));
        });
    }
    return depths_m;
}

}  // namespace

struct VtkCanvas::Vtk {
    struct Layer {
        vtkNew<vtkActor> actor;
        vtkNew<vtkPolyDataMapper> mapper;
    };

    explicit Vtk(int count) : layers(count) {}

    vtkNew<vtkGenericOpenGLRenderWindow> window;
    vtkNew<vtkRenderer> renderer;
    std::vector<Layer> layers;
};

VtkCanvas::VtkCanvas(QOffscreenSurface& surface, int layers)
    : gl_(surface), vtk_(std::make_unique<Vtk>(layers)) {
    vtkGenericOpenGLRenderWindow* window = vtk_->window;
    window->SetFrameBlitModeToNoBlit();
    window->SetMultiSamples(0);
    window->SetOwnContext(0);
    window->SetIsCurrent(true);
    window->SetReadyForRendering(true);
    window->OpenGLInit();
    window->AddRenderer(vtk_->renderer);
    vtk_->renderer->SetBackgroundAlpha(1);
    for (int i = 0; i < layers; ++i) {
        const Vtk::Layer& layer = vtk_->layers[i];
        layer.actor->SetMapper(layer.mapper);
        layer.actor->GetProperty()->LightingOff();
        vtk_->renderer->AddActor(layer.actor);
        fill(i, {}, Shape::points);
    }
}

VtkCanvas::~VtkCanvas() {
    gl_.make_current();
    vtk_->window->Finalize();
}

void VtkCanvas::fill(int layer, const ColouredPoints& source, Shape shape, std::size_t stride) {
    const auto count = static_cast<vtkIdType>((source.places.size() + stride - 1) / stride);
    vtkNew<vtkFloatArray> places;
    vtkNew<vtkUnsignedCharArray> colours;
    places->SetNumberOfComponents(3);
    colours->SetNumberOfComponents(3);
    places->SetNumberOfTuples(count);
    colours->SetNumberOfTuples(count);
    for (vtkIdType i = 0; i < count; ++i) {
        places->SetTypedTuple(i, source.places[i * stride].data());
        colours->SetTypedTuple(i, &source.colours[i * stride].red);
    }
    vtkNew<vtkIdTypeArray> order;
    order->SetNumberOfTuples(count);
    std::iota(order->GetPointer(0), order->GetPointer(0) + count, 0);
    vtkNew<vtkCellArray> cells;
    if (count > 0) cells->SetData(shape == Shape::lines ? 2 : count, order);

    vtkNew<vtkPoints> points;
    points->SetData(places);
    vtkNew<vtkPolyData> data;
    data->SetPoints(points);
    data->GetPointData()->SetScalars(colours);
    if (shape == Shape::points) {
        data->SetVerts(cells);
    } else {
        data->SetLines(cells);
    }
    vtk_->layers.at(layer).mapper->SetInputData(data);
}

void VtkCanvas::place(int layer, const Pose& pose, double point_px, bool visible) {
    const Eigen::Matrix<double, 4, 4, Eigen::RowMajor> rows = pose.matrix();
    vtkNew<vtkMatrix4x4> matrix;
    matrix->DeepCopy(rows.data());
    vtkActor* actor = vtk_->layers.at(layer).actor;
    actor->SetUserMatrix(matrix);
    actor->GetProperty()->SetPointSize(static_cast<float>(point_px));
    actor->GetProperty()->SetLineWidth(static_cast<float>(point_px));
    actor->SetVisibility(visible ? 1 : 0);
}

QImage VtkCanvas::render(const View& view) {
    aim_camera(*vtk_->renderer->GetActiveCamera(), view);
    vtk_->renderer->SetBackground(view.background.redF(), view.background.greenF(),
                                  view.background.blueF());
    const QSize size = view.size;
    std::vector<float> depths_m;
    QImage picture = gl_.picture(size, [&](unsigned framebuffer) {
        vtkGenericOpenGLRenderWindow* window = vtk_->window;
        vtkOpenGLState* state = window->GetState();
        state->Reset();
        state->Push();
        window->SetSize(size.width(), size.height());
        window->Render();
        if (view.eye_dome_px > 0)
            depths_m = depths_m_of(*window, *vtk_->renderer->GetActiveCamera(), size);
        state->vtkglBindFramebuffer(kGlDrawFramebuffer, framebuffer);
        window->BlitDisplayFramebuffer(0, 0, 0, size.width(), size.height(), 0, 0, size.width(),
                                       size.height(), kGlColourBufferBit, kGlNearest);
        state->Pop();
    });
    if (view.eye_dome_px > 0)
        shade_by_eye_dome(
            picture, depths_m, static_cast<int>(std::ceil(view.eye_dome_px)),
            static_cast<float>(view.eye_dome_px * view.camera.view_height_m() / size.height()));
    return picture;
}

}  // namespace loopscope::ui
