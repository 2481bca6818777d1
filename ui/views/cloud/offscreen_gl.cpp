#include "ui/views/cloud/offscreen_gl.h"

#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QOpenGLFramebufferObject>
#include <QOpenGLFunctions>
#include <stdexcept>

namespace loopscope::ui {
namespace {

QSurfaceFormat wanted_format() {
    QSurfaceFormat format;
    format.setRenderableType(QSurfaceFormat::OpenGL);
    format.setVersion(3, 2);
    format.setProfile(QSurfaceFormat::CoreProfile);
    return format;
}

}  // namespace

std::unique_ptr<QOffscreenSurface> OffscreenGl::make_surface() {
    auto surface = std::make_unique<QOffscreenSurface>();
    surface->setFormat(wanted_format());
    surface->create();
    return surface;
}

OffscreenGl::OffscreenGl(QOffscreenSurface& surface)
    : surface_(surface), context_(std::make_unique<QOpenGLContext>()) {
    context_->setFormat(wanted_format());
    if (!surface.isValid() || !context_->create() ||
        context_->format().version() < wanted_format().version() ||
        !context_->makeCurrent(&surface)) {
        throw std::runtime_error(
            "The 3-D view needs OpenGL 3.2, which this display does not offer. Install your "
            "graphics driver, or libgl1-mesa-dri for software OpenGL.");
    }
}

OffscreenGl::~OffscreenGl() {
    make_current();
    framebuffer_.reset();
    context_->doneCurrent();
}

void OffscreenGl::make_current() {
    context_->makeCurrent(&surface_);
}

QImage OffscreenGl::picture(const QSize& size, const std::function<void(unsigned)>& draw) {
    make_current();
    if (!framebuffer_ || framebuffer_->size() != size)
        framebuffer_ = std::make_unique<QOpenGLFramebufferObject>(size);
    framebuffer_->bind();
    context_->functions()->glClearColor(0, 0, 0, 0);
    context_->functions()->glClear(GL_COLOR_BUFFER_BIT);
    draw(framebuffer_->handle());
    framebuffer_->bind();
    return framebuffer_->toImage();
}

}  // namespace loopscope::ui
