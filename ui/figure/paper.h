#pragma once

#include <QPaintDevice>
#include <QPainter>
#include <functional>
#include <memory>

namespace loopscope::ui {

/// Gives the painter of a figure's file, clipped to this part of the page.
using ClippedPainter = std::function<QPainter&(const QRectF& clip)>;

/// One view's part of a figure. A view paints on it as on the screen, and gets the same in every
/// format: lines with a width that prints, images with crisp cells, and text that stays text.
class Paper : public QPaintDevice {
public:
    /// What is painted within `size` fills `area` of the page, which has `page_ratio` pixels to
    /// each of its units.
    Paper(ClippedPainter page, const QRectF& area, const QSize& size, double page_ratio);
    ~Paper() override;

    /// A picture should have this many pixels to each unit of the paper.
    double pixel_ratio() const { return pixel_ratio_; }

    QPaintEngine* paintEngine() const override;

protected:
    int metric(PaintDeviceMetric metric) const override;

private:
    class Engine;

    QSize size_;
    double pixel_ratio_;
    std::unique_ptr<Engine> engine_;
};

}  // namespace loopscope::ui
