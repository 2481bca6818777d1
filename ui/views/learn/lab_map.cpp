#include "ui/views/learn/lab_map.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/base/statistics.h"
#include "ui/style/contender_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

constexpr double kHandlePx = 30;
constexpr double kHandlePickPx = 11;
constexpr double kSketchReachM = 30;

Pose2 second_of(const lab::State& state) {
    return {state.values[lab::kX], state.values[lab::kY], state.values[lab::kYaw]};
}

/// On the screen x is up and y is left.
QPointF towards(double yaw_deg) {
    return {-std::sin(to_radians(yaw_deg)), -std::cos(to_radians(yaw_deg))};
}

double distance_to(const QLineF& line, const QPointF& point) {
    const QPointF along = line.p2() - line.p1();
    const double share = QPointF::dotProduct(point - line.p1(), along) /
                         std::max(QPointF::dotProduct(along, along), 1e-9);
    return QLineF(line.pointAt(std::clamp(share, 0.0, 1.0)), point).length();
}

}  // namespace

LabMap::LabMap() : AxesView("sensors") {
    setToolTip(
        plain_tooltip("Drag to place the second sensor, and drag its handle to turn it. Each "
                      "outline is a method's estimate. Scroll to zoom; drag with Shift to pan."));
    show_frame(nullptr);
}

void LabMap::show_state(const lab::State& state) {
    state_ = state;
    update();
}

void LabMap::show_frame(std::shared_ptr<const lab::Frame> frame) {
    frame_ = std::move(frame);
    std::vector<float> reaches;
    if (frame_ && frame_->state.values[lab::kWorld] != "sketch") {
        for (const Eigen::Vector2f& point : frame_->structure.match)
            reaches.push_back(point.cwiseAbs().maxCoeff());
    }
    reach_m_ = reaches.empty()
                   ? kSketchReachM
                   : std::clamp(5.0 * std::ceil(quantile(reaches, 0.9) / 5), 10.0, kSketchReachM);
    set_frame({.across = {{"y", "m"}, reach_m_, -reach_m_},
               .down = {{"x", "m"}, reach_m_, -reach_m_},
               .aspect = 1});
}

QPointF LabMap::position_of(double x_m, double y_m) const {
    return to_pixels({0.5 - y_m / (2 * reach_m_), 0.5 - x_m / (2 * reach_m_)});
}

QPointF LabMap::handle_position() const {
    const Pose2 pose = second_of(state_);
    return position_of(pose.x, pose.y) + scaled(kHandlePx) * towards(pose.yaw_deg);
}

Eigen::Vector2d LabMap::metres_at(const QPointF& pixel) const {
    const QPointF place = to_place(pixel);
    const auto metres = [&](double share) {
        return std::round(10 * reach_m_ * (1 - 2 * std::clamp(share, 0.0, 1.0))) / 10 + 0.0;
    };
    return {metres(place.y()), metres(place.x())};
}

bool LabMap::is_sketching() const {
    return state_.values[lab::kWorld] == "sketch" && tool_ != Tool::move;
}

void LabMap::paint_content(QPainter& painter) {
    painter.fillRect(rect(), theme().raised);
    painter.setRenderHint(QPainter::Antialiasing);
    paint_blind_sectors(painter);
    paint_sketch(painter);
    if (frame_) paint_points(painter);
    paint_sensor(painter, {}, 9, QPen(theme().panel, 1), theme().match);
    const Pose2 second = second_of(state_);
    painter.setPen(QPen(theme().query, 1.2));
    painter.setBrush(theme().panel);
    painter.drawLine(position_of(second.x, second.y), handle_position());
    painter.drawEllipse(handle_position(), scaled(4.5), scaled(4.5));
    paint_sensor(painter, second, 9, QPen(theme().panel, 1), theme().query);
    for (int i = 0; frame_ && i < std::ssize(frame_->columns); ++i) {
        const Pose2& estimate = frame_->columns[i].reading.estimate;
        if (std::isfinite(estimate.x))
            paint_sensor(painter, estimate, 13 + 4 * i, entrant_pen(i), Qt::NoBrush);
    }
}

void LabMap::paint_points(QPainter& painter) const {
    const QPointF centre = position_of(0, 0);
    const double px_a_metre = centre.x() - position_of(0, 1).x();
    const double dot_px = std::clamp(0.25 * px_a_metre, 1.0, 3.0);
    for (const auto& [cloud, colour, size] :
         {std::tuple(&frame_->structure.match, theme().match, dot_px + 1),
          std::tuple(&frame_->structure.query, theme().query, dot_px)}) {
        for (const Eigen::Vector2f& point : *cloud)
            painter.fillRect(QRectF(centre - px_a_metre * QPointF(point.y(), point.x()) -
                                        QPointF(size, size) / 2,
                                    QSizeF(size, size))
                                 .toRect(),
                             colour);
    }
}

void LabMap::paint_sketch(QPainter& painter) const {
    if (state_.values[lab::kWorld] != "sketch") return;
    painter.setPen(QPen(faded(theme().muted, 0.6F), 5, Qt::SolidLine, Qt::RoundCap));
    auto walls = state_.sketch.walls;
    if (drag_ == Drag::wall) walls.push_back(new_wall_);
    for (const auto& [x0, y0, x1, y1] : walls)
        painter.drawLine(position_of(x0, y0), position_of(x1, y1));
    for (const auto& [x, y] : state_.sketch.poles) painter.drawEllipse(position_of(x, y), 2, 2);
    if (!walls.empty() || !state_.sketch.poles.empty()) return;
    painter.setPen(theme().muted);
    painter.drawText(content_area().adjusted(8, 8, -8, -8),
                     Qt::AlignHCenter | Qt::AlignBottom | Qt::TextWordWrap,
                     "Choose Wall and drag, or Pole and click.");
}

void LabMap::paint_blind_sectors(QPainter& painter) const {
    const Pose2 pose = second_of(state_);
    const QPointF centre = position_of(pose.x, pose.y);
    const double radius = 2.0 * width();
    painter.setPen(Qt::NoPen);
    painter.setBrush(faded(theme().muted, 0.18F));
    for (const auto& [middle_deg, width_deg] :
         {std::pair(180.0, 360 - state_.values[lab::kView]),
          std::pair(state_.values[lab::kBlockedAt], state_.values[lab::kBlocked])}) {
        if (width_deg > 0)
            painter.drawPie(
                QRectF(centre - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius)),
                qRound(16 * (90 + pose.yaw_deg + middle_deg - width_deg / 2)),
                qRound(16 * width_deg));
    }
}

void LabMap::paint_sensor(QPainter& painter, const Pose2& pose, double size_px, const QPen& pen,
                          const QBrush& brush) const {
    const QPointF centre = position_of(pose.x, pose.y);
    const double size = scaled(size_px);
    painter.setPen(pen);
    painter.setBrush(brush);
    painter.drawPolygon(QPolygonF({centre + size * towards(pose.yaw_deg),
                                   centre + size * towards(pose.yaw_deg + 140),
                                   centre + 0.35 * size * towards(pose.yaw_deg + 180),
                                   centre + size * towards(pose.yaw_deg - 140)}));
}

void LabMap::hover(const std::optional<QPointF>& place) {
    if (!place) return;
    const QPointF pixel = to_pixels(*place);
    setCursor(is_sketching() ? Qt::CrossCursor
              : QLineF(pixel, handle_position()).length() < scaled(kHandlePickPx)
                  ? Qt::PointingHandCursor
                  : Qt::SizeAllCursor);
    emit readout(qformat("x {:.1f} m,  y {:.1f} m", metres_at(pixel).x(), metres_at(pixel).y()));
}

void LabMap::mousePressEvent(QMouseEvent* event) {
    AxesView::mousePressEvent(event);
    const QPointF pixel = event->position();
    if (event->button() != Qt::LeftButton || event->modifiers().testFlag(Qt::ShiftModifier) ||
        !content_area().contains(pixel))
        return;
    const Eigen::Vector2d at = metres_at(pixel);
    if (!is_sketching()) {
        drag_ = QLineF(pixel, handle_position()).length() < scaled(kHandlePickPx) ? Drag::heading
                                                                                  : Drag::place;
        drag_to(pixel);
    } else if (tool_ == Tool::wall) {
        drag_ = Drag::wall;
        new_wall_ = {at.x(), at.y(), at.x(), at.y()};
    } else if (tool_ == Tool::pole) {
        state_.sketch.poles.push_back({at.x(), at.y()});
        emit edited(state_);
    } else {
        erase_near(pixel);
    }
}

void LabMap::erase_near(const QPointF& pixel) {
    std::erase_if(state_.sketch.poles, [&](const auto& pole) {
        return QLineF(position_of(pole[0], pole[1]), pixel).length() < kHandlePickPx;
    });
    std::erase_if(state_.sketch.walls, [&](const auto& wall) {
        return distance_to({position_of(wall[0], wall[1]), position_of(wall[2], wall[3])}, pixel) <
               kHandlePickPx;
    });
    emit edited(state_);
}

void LabMap::drag_to(const QPointF& pixel) {
    const Eigen::Vector2d at = metres_at(pixel);
    if (drag_ == Drag::wall) {
        new_wall_[2] = at.x();
        new_wall_[3] = at.y();
        return update();
    }
    if (drag_ == Drag::place) {
        state_.values.set(lab::kX, at.x()).set(lab::kY, at.y());
    } else {
        const QPointF way = position_of(state_.values[lab::kX], state_.values[lab::kY]) - pixel;
        state_.values.set(lab::kYaw, std::round(to_degrees(std::atan2(way.x(), way.y()))) + 0.0);
    }
    emit edited(state_);
}

void LabMap::mouseMoveEvent(QMouseEvent* event) {
    drag_ == Drag::none ? AxesView::mouseMoveEvent(event) : drag_to(event->position());
}

void LabMap::mouseReleaseEvent(QMouseEvent* /*event*/) {
    const bool is_wall = std::exchange(drag_, Drag::none) == Drag::wall;
    update();
    if (!is_wall || std::hypot(new_wall_[2] - new_wall_[0], new_wall_[3] - new_wall_[1]) < 0.5)
        return;
    state_.sketch.walls.push_back(new_wall_);
    emit edited(state_);
}

}  // namespace loopscope::ui
