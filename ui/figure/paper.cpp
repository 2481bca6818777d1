#include "ui/figure/paper.h"

#include <QPaintEngine>
#include <QPainterPath>

namespace loopscope::ui {

/// Passes each shape on to the page.
class Paper::Engine : public QPaintEngine {
public:
    Engine(ClippedPainter page, const QRectF& area, const QSize& size, double page_ratio)
        : QPaintEngine(AllFeatures),
          page_(std::move(page)),
          size_(size),
          page_ratio_(page_ratio),
          to_page_(QTransform::fromTranslate(area.left(), area.top())
                       .scale(area.width() / size.width(), area.height() / size.height())) {}

    bool begin(QPaintDevice* /*device*/) override { return true; }
    bool end() override { return true; }
    Type type() const override { return User; }
    void updateState(const QPaintEngineState& /*state*/) override {}

    void drawPath(const QPainterPath& path) override { page().drawPath(path); }

    void drawPolygon(const QPointF* points, int count, PolygonDrawMode mode) override {
        if (mode == PolylineMode) return page().drawPolyline(points, count);
        page().drawPolygon(points, count, mode == WindingMode ? Qt::WindingFill : Qt::OddEvenFill);
    }

    void drawTextItem(const QPointF& at, const QTextItem& item) override {
        QPainter& painter = page();
        QFont font = item.font();
        font.setHintingPreference(QFont::PreferNoHinting);
        painter.setFont(font);
        painter.drawText(at, item.text());
    }

    void drawPixmap(const QRectF& area, const QPixmap& pixmap, const QRectF& part) override {
        drawImage(area, pixmap.toImage(), part, Qt::AutoColor);
    }

    /// Viewers blur an image that they enlarge, so each cell is given several pixels here.
    void drawImage(const QRectF& area, const QImage& image, const QRectF& part,
                   Qt::ImageConversionFlags /*flags*/) override {
        static constexpr double kMaxSidePx = 2000;
        QPainter& painter = page();
        const QSizeF wanted = painter.worldTransform().mapRect(area).size() * page_ratio_;
        const auto side = [](double own_px, double wanted_px) {
            return qRound(own_px *
                          std::max(std::round(std::min(wanted_px, kMaxSidePx) / own_px), 1.0));
        };
        QImage enlarged =
            image.copy(part.toRect())
                .scaled(side(part.width(), wanted.width()), side(part.height(), wanted.height()));
        enlarged.setDevicePixelRatio(1);
        painter.drawImage(area, enlarged);
    }

private:
    QPainter& page() {
        constexpr double kHairlinePx = 0.6;
        QRectF clip = systemClip().isEmpty() ? QRect({}, size_) : systemClip().boundingRect();
        if (painter()->hasClipping())
            clip &= state->transform().mapRect(painter()->clipBoundingRect());
        QPainter& painter = page_(to_page_.mapRect(clip));
        // An SVG file grows by a group with each change of state, even to the same value.
        if (const QTransform placing = state->transform() * to_page_;
            placing != painter.worldTransform())
            painter.setWorldTransform(placing);
        QPen pen = state->pen();
        if (pen.widthF() == 0) pen.setWidthF(kHairlinePx);
        pen.setCosmetic(false);
        painter.setPen(pen);
        painter.setBrush(state->brush());
        painter.setOpacity(state->opacity());
        return painter;
    }

    ClippedPainter page_;
    QSize size_;
    double page_ratio_;
    QTransform to_page_;
};

Paper::Paper(ClippedPainter page, const QRectF& area, const QSize& size, double page_ratio)
    : size_(size), engine_(std::make_unique<Engine>(std::move(page), area, size, page_ratio)) {
    constexpr double kMaxPicturePx = 4096;  // Any OpenGL draws a picture of this size.
    pixel_ratio_ = std::min(page_ratio * area.width() / size.width(),
                            kMaxPicturePx / std::max(size.width(), size.height()));
}

Paper::~Paper() = default;

QPaintEngine* Paper::paintEngine() const {
    return engine_.get();
}

int Paper::metric(PaintDeviceMetric metric) const {
    switch (metric) {
        case PdmWidth:
            return size_.width();
        case PdmHeight:
            return size_.height();
        case PdmDepth:
            return 32;
        case PdmDpiX:
        case PdmDpiY:
        case PdmPhysicalDpiX:
        case PdmPhysicalDpiY:
            return 96;
        case PdmDevicePixelRatio:
            return 1;
        default:
            return QPaintDevice::metric(metric);
    }
}

}  // namespace loopscope::ui
