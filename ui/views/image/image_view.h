#pragma once

#include <QImage>

#include "ui/session/inspector.h"
#include "ui/views/image/axes_view.h"

namespace loopscope::ui {

/// One traced image, with a colour bar and a readout of the cell under the cursor.
class ImageView : public AxesView {
    Q_OBJECT

public:
    explicit ImageView(const QString& name) : AxesView(name) {}

    void show_image(const TraceImage& image, std::pair<float, float> range, const QString& title,
                    const QColor& title_colour = {});
    const TraceImage& image() const { return image_; }

signals:
    /// For images whose cells stand for places; `of_query` is left for the receiver to fill in.
    void cell_hovered(const std::optional<HoveredCell>& cell);

protected:
    void paint_content(QPainter& painter) override;
    void paint_legend(QPainter& painter, const QRectF& area) override;
    void hover(const std::optional<QPointF>& place) override;

private:
    TraceImage image_;
    std::pair<float, float> range_;
    QImage colours_;
};

}  // namespace loopscope::ui
