#include "ui/views/trajectory/trajectory_view.h"

#include <QApplication>
#include <QMouseEvent>
#include <algorithm>

#include "core/diagnosis/verdict.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/axes.h"
#include "ui/views/trajectory/map_painter.h"
#include "ui/widgets/figure_dialog.h"

namespace loopscope::ui {

TrajectoryView::TrajectoryView(Inspector& inspector)
    : FigureView("Trajectory"), inspector_(inspector) {
    setMouseTracking(true);
    setMinimumSize(160, 120);
    setFocusPolicy(Qt::ClickFocus);
    setAttribute(Qt::WA_OpaquePaintEvent);
    offer_figure_export(this);
    Session* session = &inspector.session();
    connect(session, &Session::opened, this, [this, session] {
        map_ = DriveMap(*session->study());
        drawn_estimate_ = nullptr;
        drawn_odometry_ = nullptr;
        fit();
    });
    connect(session, &Session::result_changed, this, [this, session] {
        const Result* result = session->result();
        if (result == nullptr || (result->estimate == drawn_estimate_ &&
                                  (!result->odometry || result->odometry == drawn_odometry_)))
            return;
        const bool has_moved =
            result->estimate && (!drawn_estimate_ || result->odometry != drawn_odometry_);
        drawn_estimate_ = result->estimate;
        drawn_odometry_ = result->odometry;
        map_ = DriveMap(*session->study(), result);
        backdrop_ = {};
        if (has_moved) fit();
    });
    connect(session, &Session::threshold_changed, this, qOverload<>(&QWidget::update));
    const auto repaint = [this] {
        inset_ = {};
        update();
    };
    connect(session, &Session::result_changed, this, repaint);
    connect(&inspector, &Inspector::selection_changed, this, repaint);
    connect(&inspector.diagnoser(), &Diagnoser::changed, this, repaint);
    connect(&inspector, &Inspector::pair_changed, this, repaint);
}

void TrajectoryView::set_time_as_height(bool on) {
    time_as_height_ = on;
    camera_.set_angles(on ? -25 : 0, on ? 62 : 0);
    fit();
}

void TrajectoryView::set_odometry_shown(bool shown) {
    odometry_shown_ = shown;
    if (fitted_) fit();
    camera_moved(!fitted_);
}

void TrajectoryView::set_corrections_shown(bool shown) {
    corrections_shown_ = shown;
    camera_moved(!fitted_);
}

void TrajectoryView::fit() {
    camera_.fit(map_.all_places(odometry_is_drawn()),
                QRectF(rect()).adjusted(time_as_height_ ? 52 : 18, 38, -18, -28));
    camera_moved(false);
}

void TrajectoryView::camera_moved(bool by_user) {
    fitted_ = !by_user;
    if (fitted_ || inset_area_.isEmpty()) inset_area_ = emptiest_corner();
    backdrop_ = {};
    update();
}

QRectF TrajectoryView::emptiest_corner() const {
    const double side = std::clamp(0.32 * std::min(width(), height()), 80.0, 170.0);
    std::vector<QRectF> corners;
    // In a narrow view the legend takes two lines.
    for (const double top : {height() - side - 8, width() < 520 ? 42.0 : 28.0}) {
        corners.emplace_back(width() - side - 8, top, side, side);
        if (time_as_height_) continue;  // the time axis is on the left
        corners.emplace_back(8, std::min(top, height() - side - 24), side, side);
    }
    const std::vector<Eigen::Vector3d> places = map_.all_places(false);
    return *std::ranges::min_element(corners, {}, [&](const QRectF& corner) {
        return std::ranges::count_if(
            places, [&](const auto& place) { return corner.contains(camera_.project(place)); });
    });
}

void TrajectoryView::paintEvent(QPaintEvent* /*event*/) {
    const auto prepare = [](QPainter& painter) {
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setFont(small_font());
    };
    if (backdrop_.size() != size() * devicePixelRatioF()) {
        backdrop_ = QPixmap(size() * devicePixelRatioF());
        backdrop_.setDevicePixelRatio(devicePixelRatioF());
        backdrop_.fill(theme().panel);
        inset_ = {};
        if (!map_.queries.empty()) {
            QPainter painter(&backdrop_);
            prepare(painter);
            MapPainter layers(painter, map_, camera_);
            if (time_as_height_) layers.ground_and_time_axis();
            layers.paths(odometry_is_drawn());
            if (map_.is_to_scale) {
                layers.scale_bar({10, height() - 10.0});
            } else {
                painter.drawText(10, height() - 8,
                                 "No poses: the scans are drawn in order, round a circle");
            }
            if (corrections_are_drawn()) {
                layers.corrections({10, 13});
            } else {
                layers.legend(layers.legend_entries(odometry_is_drawn()), {10, 13}, width() - 14);
            }
        }
    }
    QPainter painter(this);
    painter.drawPixmap(0, 0, backdrop_);
    if (map_.queries.empty()) return;
    prepare(painter);
    MapPainter layers(painter, map_, camera_);
    paint_loops(layers);
    layers.selection(inspector_, 8);
    if (inset_.isNull()) {
        inset_ = QPixmap((inset_area_.size().toSize() + QSize(4, 4)) * devicePixelRatioF());
        inset_.setDevicePixelRatio(devicePixelRatioF());
        inset_.fill(Qt::transparent);
        QPainter own(&inset_);
        prepare(own);
        MapPainter(own, map_, camera_).inset(inspector_, {QPointF(1, 1), inset_area_.size()});
    }
    painter.drawPixmap(inset_area_.topLeft().toPoint() - QPoint(1, 1), inset_);
}

void TrajectoryView::paint_loops(MapPainter& layers) const {
    const Session& session = inspector_.session();
    std::function<bool(const Loop&)> is_shown;
    if (inspector_.diagnoser().filter())
        is_shown = [this](const Loop& loop) { return inspector_.diagnoser().passes(loop); };
    if (session.result() != nullptr && !corrections_are_drawn())
        layers.loops(*session.result(), session.threshold(), kMapMarkerPx, is_shown);
}

FigureText TrajectoryView::figure_text() const {
    FigureText text = FigureView::figure_text();
    if (corrections_are_drawn()) return text;
    const PaperTheme on_paper;
    QPainter unused;
    for (const auto& entry : MapPainter(unused, map_, camera_).legend_entries(odometry_is_drawn()))
        text.series << entry.name;
    return text;
}

void TrajectoryView::draw_figure(Paper& paper, const FigureText& text) {
    if (map_.queries.empty()) return;
    const PaperTheme on_paper;
    QPainter painter(&paper);
    painter.setFont(small_font());
    MapCamera camera = camera_;
    MapPainter layers(painter, map_, camera);
    std::vector<MapPainter::LegendEntry> entries = layers.legend_entries(odometry_is_drawn());
    for (int i = 0; i < std::ssize(entries); ++i) entries[i].name = text.series.value(i);
    const double legend_y = layers.legend(entries, {10, 8}, paper.width() - 14);
    const bool has_axes = map_.is_to_scale && !time_as_height_ && !map_.is_side_by_side;
    const QRectF area(QPointF(has_axes ? 48 : 4, legend_y + 10),
                      QPointF(paper.width() - 10, paper.height() - (has_axes ? 30 : 4)));
    if (fitted_) {
        camera.fit(map_.all_places(odometry_is_drawn()),
                   area.adjusted(time_as_height_ ? 48 : 8, time_as_height_ ? 18 : 8, -8,
                                 has_axes ? -8 : -16));
    } else {
        camera.zoom(std::min(area.width() / width(), area.height() / height()),
                    QRectF(rect()).center());
        camera.pan(area.center() - QRectF(rect()).center());
    }
    if (has_axes) {
        const QPointF origin = camera.project(Eigen::Vector3d::Zero());
        const QRectF span_m((area.topLeft() - origin) / camera.px_a_metre(),
                            area.size() / camera.px_a_metre());
        painter.setPen(theme().border);
        painter.setBrush(Qt::NoBrush);
        painter.drawRect(area);
        painter.setPen(theme().muted);
        paint_axes(painter, area, {{"x", "m"}, span_m.left(), span_m.right()},
                   Axis{{"y", "m"}, -span_m.top(), -span_m.bottom()}, 1);
    } else if (map_.is_to_scale) {
        layers.scale_bar({10, paper.height() - 6.0});
    }
    if (!corrections_are_drawn()) painter.setClipRect(area);
    if (time_as_height_) layers.ground_and_time_axis();
    layers.paths(odometry_is_drawn());
    if (corrections_are_drawn()) layers.corrections({10, 8});
    paint_loops(layers);
}

void TrajectoryView::resizeEvent(QResizeEvent* /*event*/) {
    inset_area_ = {};
    if (fitted_) fit();
    camera_moved(!fitted_);
}

void TrajectoryView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) backdrop_ = {};
}

const Loop* TrajectoryView::loop_at(const QPointF& pixel) const {
    const Session& session = inspector_.session();
    if (session.result() == nullptr || (inspector_.match() && inset_area_.contains(pixel)))
        return nullptr;
    if (!inspector_.diagnoser().filter())
        return pick_loop(*session.result(), session.threshold(), map_, camera_, pixel);
    const std::vector<Loop>& loops = session.result()->loops;
    const auto apart = [&](const Loop& loop) {
        return inspector_.diagnoser().passes(loop) ? QLineF(pixel, position_of(loop.query)).length()
                                                   : HUGE_VAL;
    };
    const Loop& nearest = *std::ranges::min_element(loops, {}, apart);
    return apart(nearest) <= kMapPickPx ? &nearest : nullptr;
}

std::optional<int> TrajectoryView::database_scan_at(const QPointF& pixel) const {
    const Result* result = inspector_.session().result();
    if (result == nullptr) return std::nullopt;
    const auto apart = [&](int scan) {
        return QLineF(pixel, camera_.project(map_.database[scan])).length();
    };
    const int scan = std::ranges::min(result->database, {}, apart);
    return apart(scan) <= kMapPickPx ? std::optional(scan) : std::nullopt;
}

void TrajectoryView::wheelEvent(QWheelEvent* event) {
    camera_.zoom(std::pow(1.25, event->angleDelta().y() / 120.0), event->position());
    camera_moved(true);
}

void TrajectoryView::mousePressEvent(QMouseEvent* event) {
    last_mouse_ = event->position();
    dragged_ = false;
}

void TrajectoryView::mouseMoveEvent(QMouseEvent* event) {
    if (event->buttons().testAnyFlags(Qt::LeftButton | Qt::MiddleButton)) {
        const QPointF drag = event->position() - last_mouse_;
        dragged_ |= drag.manhattanLength() > 4;
        if (!dragged_) return;
        last_mouse_ = event->position();
        if (time_as_height_ && event->buttons() == Qt::LeftButton &&
            event->modifiers() == Qt::NoModifier) {
            camera_.orbit(drag);
        } else {
            camera_.pan(drag);
        }
        camera_moved(true);
        return;
    }
    const Loop* loop = loop_at(event->position());
    setCursor(loop != nullptr ? Qt::PointingHandCursor : Qt::ArrowCursor);
    QString text;
    if (loop != nullptr && loop->has_match()) {
        text = title_of(*loop, inspector_.session().outcome(*loop)) +
               qformat(":  {} → {},  distance {}.  Shift-click picks the match by hand.",
                       loop->query, loop->match, format_distance(loop->distance));
    }
    emit inspector_.readout(text);
}

void TrajectoryView::mouseReleaseEvent(QMouseEvent* event) {
    if (dragged_ || event->button() != Qt::LeftButton) return;
    const auto& selection = inspector_.selection();
    if (event->modifiers().testFlag(Qt::ShiftModifier) && selection) {
        if (const auto match = database_scan_at(event->position()))
            inspector_.select({selection->query, match});
    } else if (const Loop* loop = loop_at(event->position())) {
        inspector_.select_loop(*loop);
    }
}

void TrajectoryView::leaveEvent(QEvent* /*event*/) {
    emit inspector_.readout({});
}

}  // namespace loopscope::ui
