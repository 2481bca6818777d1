#include "ui/views/image/image_view.h"

#include <QPainter>
#include <algorithm>

#include "ui/style/text.h"
#include "ui/views/ticks.h"

namespace loopscope::ui {
namespace {

constexpr int kColourBarPx = 50;

Axis reversed(const Axis& axis) {
    return {axis.quantity, axis.to, axis.from};
}

QString reading(const Quantity& quantity, double value) {
    return qformat("{} {:.3g}{}{}", quantity.label, value,
                   quantity.unit == "°" || quantity.unit.empty() ? "" : " ", quantity.unit);
}

}  // namespace

void ImageView::show_image(const TraceImage& image, std::pair<float, float> range,
                           const QString& title, const QColor& title_colour) {
    image_ = image;
    range_ = range;
    const std::vector<Rgb> colours = colourise(image, range);
    colours_ = QImage(&colours.front().red, static_cast<int>(image.pixels.cols()),
                      static_cast<int>(image.pixels.rows()), 3 * image.pixels.cols(),
                      QImage::Format_RGB888)
                   .convertToFormat(QImage::Format_RGB32);
    setToolTip(plain_tooltip(qt(image.help)));
    set_frame({.title = title,
               .title_colour = title_colour,
               .across = image.from_above ? reversed(image.columns) : image.columns,
               .down = reversed(image.rows),
               .square = image.from_above,
               .legend_px = kColourBarPx});
}

void ImageView::paint_content(QPainter& painter) {
    const QRectF whole(to_pixels({0, 0}), to_pixels({1, 1}));
    // Large cells stay crisp; small ones are blended, or thin walls would come and go.
    painter.setRenderHint(QPainter::SmoothPixmapTransform,
                          whole.width() * devicePixelRatioF() < 2 * colours_.width());
    painter.drawImage(whole, colours_);
}

void ImageView::paint_legend(QPainter& painter, const QRectF& area) {
    const QRectF bar(area.left() + 5, area.top(), 7, area.height());
    QLinearGradient gradient(bar.bottomLeft(), bar.topLeft());
    for (int stop = 0; stop <= 16; ++stop) {
        const Rgb colour = palette_colour(image_.palette, static_cast<float>(stop) / 16);
        gradient.setColorAt(stop / 16.0, QColor(colour.red, colour.green, colour.blue));
    }
    painter.fillRect(bar, gradient);
    const auto [low, high] = range_;
    int widest = 0;
    for (const double tick : ticks_between(low, high, area.height() / 28)) {
        const double y = bar.bottom() - (tick - low) / (high - low) * bar.height();
        painter.drawText(QRectF(bar.right() + 3, y - 6, 60, 12), Qt::AlignVCenter, tick_text(tick));
        widest = std::max(widest, painter.fontMetrics().horizontalAdvance(tick_text(tick)));
    }
    painter.translate(std::min(bar.right() + widest + 4, width() - 13.0), bar.center().y());
    painter.rotate(-90);
    painter.drawText(QRectF(-100, 0, 200, 13), Qt::AlignCenter, qt(image_.value.title()));
}

void ImageView::hover(const std::optional<QPointF>& place) {
    if (!place || image_.pixels.size() == 0) {
        emit cell_hovered(std::nullopt);
        return;
    }
    struct Cell {
        Eigen::Index index;
        double from, to;
    };
    const auto cell_at = [](const Axis& axis, double share, Eigen::Index count) {
        const auto cells = static_cast<double>(count);
        const double index = std::clamp(std::floor(share * cells), 0.0, cells - 1);
        const double step = (axis.to - axis.from) / cells;
        return Cell{static_cast<Eigen::Index>(index), axis.from + index * step,
                    axis.from + (index + 1) * step};
    };
    const Cell row = cell_at(image_.rows, 1 - place->y(), image_.pixels.rows());
    const Cell column = cell_at(image_.columns, image_.from_above ? 1 - place->x() : place->x(),
                                image_.pixels.cols());
    emit readout(qt(image_.name) + ":  " + reading(image_.rows.quantity, (row.from + row.to) / 2) +
                 ",  " + reading(image_.columns.quantity, (column.from + column.to) / 2) + ",  " +
                 reading(image_.value, image_.pixels(row.index, column.index)));
    if (image_.footprint == Footprint::none) return;
    emit cell_hovered(
        HoveredCell{true, image_.footprint, row.from, row.to, column.from, column.to});
}

}  // namespace loopscope::ui
