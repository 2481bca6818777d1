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

    /// Turns a view from above about its centre, anticlockwise. Other images stay as they are.
    void set_turn(double turn_deg);

    void mark_patch(const std::optional<Patch>& patch);

    /// On a top view, draws the line that a cell of another image stands for.
    void mark_line(const std::optional<HoveredCell>& cell);

    QPointF position_of_keypoint(int keypoint) const;

signals:
    /// Only images whose cells stand for places emit this. The receiver fills in `of_query`.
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

    /// This takes places in the image to places in the content.
    QTransform turning() const;
    void paint_marks(QPainter& painter) const;
    void paint_strokes(QPainter& painter) const;

    TraceImage image_;
    std::pair<float, float> range_;
    QImage colours_;
    bool colour_bar_shown_ = true;
    double turn_deg_ = 0;
    std::optional<Patch> patch_;
    std::optional<HoveredCell> line_;
};

/// The turn that makes the query's views from above face as the match's do, by the method's yaw.
double turn_to_match_deg(const PairInspection& pair);

}  // namespace loopscope::ui
