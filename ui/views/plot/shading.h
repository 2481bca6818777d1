#pragma once

#include <qcustomplot.h>

#include <vector>

namespace loopscope::ui {

/// Shades spans of a plot's x axis over its whole height. A filled step graph would look the same,
/// but Qt takes quadratic time over a polygon of many teeth.
class Shading : public QCPLayerable {
public:
    explicit Shading(QCustomPlot* plot) : QCPLayerable(plot) {}

    void show_spans(std::vector<QCPRange> spans, const QColor& colour) {
        spans_ = std::move(spans);
        colour_ = colour;
    }

protected:
    QRect clipRect() const override { return parentPlot()->axisRect()->rect(); }

    void applyDefaultAntialiasingHint(QCPPainter* painter) const override {
        painter->setAntialiasing(false);
    }

    void draw(QCPPainter* painter) override {
        const QCPAxis& axis = *parentPlot()->xAxis;
        QRectF area = clipRect();
        for (const QCPRange& span : spans_) {
            area.setLeft(axis.coordToPixel(span.lower));
            area.setRight(axis.coordToPixel(span.upper));
            painter->fillRect(area, colour_);
        }
    }

private:
    std::vector<QCPRange> spans_;
    QColor colour_;
};

}  // namespace loopscope::ui
