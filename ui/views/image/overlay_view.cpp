#include "ui/views/image/overlay_view.h"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

void OverlayView::show_overlay(const TraceOverlay& overlay) {
    overlay_ = overlay;
    std::vector<float> reaches;
    for (const Eigen::Vector2f& point : overlay.match)
        reaches.push_back(point.cwiseAbs().maxCoeff());
    reach_m_ = 10 * std::ceil(std::max(quantile(reaches, 0.95), 1.0F) / 10);
    setToolTip(plain_tooltip(qt(overlay.help)));
    set_frame({.title = qt(overlay.name),
               .across = {{"y", "m"}, reach_m_, -reach_m_},
               .down = {{"x", "m"}, reach_m_, -reach_m_},
               .aspect = 1});
}

void OverlayView::paint_content(QPainter& painter) {
    painter.fillRect(rect(), theme().raised);
    const QPointF centre = to_pixels({0.5, 0.5});
    const double px_a_metre = (to_pixels({1, 0.5}).x() - centre.x()) / reach_m_;
    const double dot_px = std::clamp(0.35 * px_a_metre, 1.0, 3.0);
    // The match is drawn larger, so that both show where they coincide.
    for (const auto& [cloud, colour, size] :
         {std::tuple(&overlay_.match, theme().match, dot_px + 1),
          std::tuple(&overlay_.query, theme().query, dot_px)}) {
        for (const Eigen::Vector2f& point : *cloud) {
            const QPointF at =
                centre - px_a_metre * QPointF(point.y(), point.x()) - QPointF(size, size) / 2;
            painter.fillRect(QRectF(at, QSizeF(size, size)), colour);
        }
    }
}

void OverlayView::hover(const std::optional<QPointF>& place) {
    if (!place) return;
    emit readout(qformat("{}:  x {:.1f} m,  y {:.1f} m", overlay_.name,
                         reach_m_ * (1 - 2 * place->y()), reach_m_ * (1 - 2 * place->x())));
}

}  // namespace loopscope::ui
