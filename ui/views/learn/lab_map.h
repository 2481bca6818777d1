#pragma once

#include <QBrush>
#include <QMouseEvent>
#include <QPainter>
#include <array>
#include <memory>
#include <optional>

#include "core/lab/lab.h"
#include "ui/views/image/axes_view.h"

namespace loopscope::ui {

/// Both sensors and what they see, from above. The second is dragged and turned here, and the
/// sketch is drawn.
class LabMap : public AxesView {
    Q_OBJECT

public:
    enum class Tool { move, wall, pole, erase };

    LabMap();

    /// The sensor follows the state at once, and the points and estimates follow with their frame.
    void show_state(const lab::State& state);
    void show_frame(std::shared_ptr<const lab::Frame> frame);
    void set_tool(Tool tool) { tool_ = tool; }

    /// Returns the screen position of a place in the first sensor's frame.
    QPointF position_of(double x_m, double y_m) const;
    QPointF handle_position() const;

signals:
    void edited(const loopscope::lab::State& state);

protected:
    void paint_content(QPainter& painter) override;
    void hover(const std::optional<QPointF>& place) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    enum class Drag { none, place, heading, wall };

    Eigen::Vector2d metres_at(const QPointF& pixel) const;
    bool is_sketching() const;
    void drag_to(const QPointF& pixel);
    void erase_near(const QPointF& pixel);
    void paint_points(QPainter& painter) const;
    void paint_sketch(QPainter& painter) const;
    void paint_blind_sectors(QPainter& painter) const;
    void paint_sensor(QPainter& painter, const Pose2& pose, double size_px, const QPen& pen,
                      const QBrush& brush) const;

    lab::State state_;
    std::shared_ptr<const lab::Frame> frame_;
    double reach_m_ = 0;
    Tool tool_ = Tool::move;
    Drag drag_ = Drag::none;
    std::array<double, 4> new_wall_{};
};

}  // namespace loopscope::ui
