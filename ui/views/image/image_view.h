#pragma once

#include <QImage>

#include "ui/session/inspector.h"
#include "ui/views/image/axes_view.h"

namespace loopscope::ui {

/// One traced image, with a colour bar, its keypoints, and a readout of the cell under the cursor.
class ImageView : public AxesView {
    Q_OBJECT

public:
    /// A square about a keypoint.
    struct Patch {
        int keypoint;
        double direction_deg;
        double reach_m;
        QColor colour;
    };

    explicit ImageView(const QString& name) : AxesView(name) {}

    void show_image(const TraceImage& image, std::pair<float, float> range, const QString& title,
                    const QColor& title_colour = {});
    const TraceImage& image() const { return image_; }

    /// Takes effect with the next image.
    void set_colour_bar_shown(bool shown) { colour_bar_shown_ = shown; }

    void mark_patch(const std::optional<Patch>& patch);

    /// On a top view, draws the line that a cell of another image stands for.
    void mark_line(const std::optional<HoveredCell>& cell);

    QPointF position_of_keypoint(int keypoint) const;

signals:
    /// For images whose cells stand for places; `of_query` is left for the receiver to fill in.
    void cell_hovered(const std::optional<HoveredCell>& cell);
    void keypoint_clicked(int keypoint);

protected:
    /// The pixel at these coordinates of the image's axes.
    QPointF position_of(double row, double column) const;

    void paint_content(QPainter& painter) override;
    void paint_legend(QPainter& painter, const QRectF& area) override;
    void hover(const std::optional<QPointF>& place) override;
    void click(const QPointF& place) override;

private:
    std::optional<int> keypoint_at(const QPointF& place) const;
    void paint_marks(QPainter& painter) const;
    void paint_strokes(QPainter& painter) const;

    TraceImage image_;
    std::pair<float, float> range_;
    QImage colours_;
    bool colour_bar_shown_ = true;
    std::optional<Patch> patch_;
    std::optional<HoveredCell> line_;
};

}  // namespace loopscope::ui
