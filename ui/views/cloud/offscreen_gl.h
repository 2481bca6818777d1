#pragma once

#include <QImage>
#include <functional>
#include <memory>

class QOffscreenSurface;
class QOpenGLContext;
class QOpenGLFramebufferObject;

namespace loopscope::ui {

/// An OpenGL 3.2 context that draws into pictures. It belongs to the thread that makes it.
///
/// A QOpenGLWidget would have the whole window composed through OpenGL, which is slow without a
/// graphics card, and would lose its context whenever its dock floats.
class OffscreenGl {
public:
    /// Surfaces must be made, and destroyed, on the GUI thread.
    static std::unique_ptr<QOffscreenSurface> make_surface();

    /// Throws std::runtime_error if there is no such OpenGL.
    explicit OffscreenGl(QOffscreenSurface& surface);
    ~OffscreenGl();

    void make_current();

    /// Calls `draw` with a framebuffer of that size bound, whose id it passes, and reads it back.
    QImage picture(const QSize& size, const std::function<void(unsigned framebuffer)>& draw);

private:
    QOffscreenSurface& surface_;
    std::unique_ptr<QOpenGLContext> context_;
    std::unique_ptr<QOpenGLFramebufferObject> framebuffer_;
};

}  // namespace loopscope::ui
