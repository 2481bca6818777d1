#include "ui/views/image/histogram_grid.h"

#include <QPainter>
#include <cmath>

#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

void HistogramGrid::show_histograms(const KeypointDetail& detail, const QString& title,
                                    const QColor& title_colour) {
    histograms_ = detail.histograms;
    side_ = static_cast<int>(std::lround(std::sqrt(histograms_.rows())));
    setToolTip(plain_tooltip(
        "The descriptor: how many pixels of each orientation lie in each square of the patch."));
    set_frame({.title = title,
               .title_colour = title_colour,
               .across = detail.patch.columns.reversed(),
               .down = detail.patch.rows.reversed(),
               .aspect = 1});
}

void HistogramGrid::paint_content(QPainter& painter) {
    if (side_ == 0) return;
    const float tallest = std::max(histograms_.maxCoeff(), 1e-6F);
    const auto bins = static_cast<int>(histograms_.cols());
    for (int square = 0; square < side_ * side_; ++square) {
        const QPoint corner(square % side_, square / side_);
        const QRectF area = QRectF(to_pixels(QPointF(corner) / side_),
                                   to_pixels(QPointF(corner + QPoint(1, 1)) / side_))
                                .adjusted(0.5, 0.5, -0.5, -0.5);
        painter.fillRect(area, theme().raised);
        for (int bin = 0; bin < bins; ++bin) {
            const double height =
                area.height() * histograms_(row_at(corner.y(), corner.x()), bin) / tallest;
            const Rgb colour =
                palette_colour(Palette::cyclic, static_cast<float>(bin) / static_cast<float>(bins));
            painter.fillRect(QRectF(area.left() + area.width() * bin / bins, area.bottom() - height,
                                    area.width() / bins, height),
                             QColor(colour.red, colour.green, colour.blue));
        }
    }
}

void HistogramGrid::hover(const std::optional<QPointF>& place) {
    if (!place || side_ == 0) return;
    const auto index = [&](double share) {
        return std::clamp(static_cast<int>(share * side_), 0, side_ - 1);
    };
    const auto histogram = histograms_.row(row_at(index(place->y()), index(place->x())));
    emit readout(qformat("By orientation from 0°:  {:.2f}",
                         fmt::join(histogram.begin(), histogram.end(), "  ")));
}

}  // namespace loopscope::ui
