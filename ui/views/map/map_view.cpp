#include "ui/views/map/map_view.h"

#include <QMimeData>
#include <QMouseEvent>
#include <QOffscreenSurface>
#include <QPainter>

#include "core/io/scans/scan_format.h"
#include "ui/style/text.h"

namespace loopscope::ui {

constexpr int kMapSettleMs = 150;
constexpr double kObliqueDeg = 55;
constexpr double kNorthUpDeg = 90;  // With this heading, x is to the right and y ahead.

MapView::MapView(PoseGraphSession& pose_graph)
    : FigureView("Map"), pose_graph_(pose_graph), inspector_(pose_graph.inspector()) {
    setMinimumSize(200, 140);
    setAcceptDrops(true);
    setFocusPolicy(Qt::ClickFocus);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setContextMenuPolicy(Qt::PreventContextMenu);  // The right button pans.
    settle_.setSingleShot(true);
    settle_.setInterval(kMapSettleMs);
    connect(&settle_, &QTimer::timeout, this, &MapView::request_frame);
    connect(&pose_graph, &PoseGraphSession::changed, this, &MapView::follow_session);
    connect(&inspector_, &Inspector::selection_changed, this, &MapView::follow_session);
    connect(&inspector_.session(), &Session::opened, this, [this] {
        picture_ = {};
        frame_.outcome = nullptr;
        frame_.measured.clear();
        look_obliquely();
        if (inspector_.session().study()->scan_kind() == ScanKind::flat) look_from_above();
    });
    look_obliquely();
}

MapView::~MapView() {
    worker_.submit([this] { renderer_.reset(); });
}

void MapView::set_options(const MapOptions& options) {
    // Two panes show less than one, so the selected place is kept in view.
    if (options.is_side_by_side && !frame_.options.is_side_by_side && frame_.outcome &&
        frame_.selection)
        frame_.camera.focus = panes_of(frame_).back().place_of_scan(frame_.selection->query);
    frame_.options = options;
    request_frame();
}

void MapView::fit() {
    camera_is_users_ = false;
    request_frame();
}

void MapView::look_from_above() {
    frame_.camera.heading_deg = kNorthUpDeg;
    frame_.camera.elevation_deg = 90;
    request_frame();
}

void MapView::look_obliquely() {
    frame_.camera.heading_deg = kNorthUpDeg;
    frame_.camera.elevation_deg = kObliqueDeg;
    fit();
}

void MapView::look_at(int scan) {
    if (!frame_.outcome || !frame_.cloud) return;
    frame_.camera.frame(panes_of(frame_).back().place_of_scan(scan), 0.7 * frame_.cloud->reach_m);
    camera_is_users_ = true;
    look_from_above();
}

/// Anything but a scan is left to the window, which opens it.
void MapView::dragEnterEvent(QDragEnterEvent* event) {
    const QString file = event->mimeData()->urls().value(0).toLocalFile();
    if (is_scan_file(to_path(file))) event->acceptProposedAction();
}

void MapView::dropEvent(QDropEvent* event) {
    emit inspector_.session().location_wanted(event->mimeData()->urls().value(0).toLocalFile());
}

void MapView::set_measuring(bool measuring) {
    is_measuring_ = measuring;
    setCursor(measuring ? Qt::CrossCursor : Qt::ArrowCursor);
    frame_.measured.clear();
    request_frame();
}

std::optional<Selection> MapView::joint_selection() const {
    const std::optional<Selection>& selection = inspector_.selection();
    const auto& study = inspector_.session().study();
    if (!selection || !study) return std::nullopt;
    const std::optional<int> match = inspector_.match();
    const JointNumbers& numbers = study->loop_stages().numbers();
    if (!numbers.holds({{selection->query, match.value_or(0)}})) return std::nullopt;
    return Selection{numbers.first_query + selection->query, match};
}

void MapView::follow_session() {
    if (frame_.outcome != pose_graph_.outcome() || frame_.cloud != pose_graph_.cloud() ||
        frame_.selection != joint_selection() || frame_.styles != pose_graph_.styles())
        request_frame();
}

void MapView::request_frame() {
    frame_.outcome = pose_graph_.outcome();
    if (std::exchange(frame_.cloud, pose_graph_.cloud()) != pose_graph_.cloud())
        frame_.measured.clear();
    frame_.selection = joint_selection();
    frame_.styles = pose_graph_.styles();
    if (!frame_.outcome || !isVisible()) return;
    frame_.colours = theme();
    frame_.font = font();
    frame_.size = size();
    frame_.pixel_ratio = devicePixelRatioF();
    frame_.is_moving = settle_.isActive();
    if (!camera_is_users_) frame_.camera = fitted_camera(frame_);
    if (!surface_) surface_ = OffscreenGl::make_surface();
    worker_.submit([this, frame = frame_, number = ++frames_asked_] {
        QImage picture;
        QString failure;
        try {
            if (!renderer_) renderer_ = std::make_unique<MapRenderer>(*surface_);
            picture = renderer_->render(frame);
        } catch (const std::exception& error) {
            failure = error.what();
        }
        QMetaObject::invokeMethod(
            this,
            [this, picture, failure, number] {
                picture_ = picture;
                failure_ = failure;
                frames_shown_ = number;
                update();
                emit picture_shown();
            },
            Qt::QueuedConnection);
    });
}

void MapView::draw_figure(Paper& paper, const FigureText& text) {
    if (!frame_.outcome) return;
    const PaperTheme on_paper;
    MapFrame frame = frame_;
    frame.colours = theme();
    frame.font = small_font();
    frame.size = {paper.width(), paper.height()};
    frame.pixel_ratio = paper.pixel_ratio();
    frame.is_moving = false;
    frame.selection.reset();
    frame.loop_names = text.series;
    if (!camera_is_users_) frame.camera = fitted_camera(frame);
    const auto surface = OffscreenGl::make_surface();
    QPainter painter(&paper);
    MapRenderer(*surface).paint(painter, frame);
}

void MapView::camera_moved() {
    camera_is_users_ = true;
    settle_.start();
    request_frame();
}

bool MapView::event(QEvent* event) {
    if (event->type() == QEvent::Resize && isVisible()) settle_.start();
    if (event->type() == QEvent::Show || event->type() == QEvent::Resize ||
        event->type() == QEvent::PaletteChange)
        request_frame();
    return QWidget::event(event);
}

void MapView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().panel);
    painter.drawImage(0, 0, picture_);
    if (!picture_.isNull()) return;
    painter.setPen(theme().muted);
    painter.drawText(rect().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap,
                     failure_.isEmpty() ? "Drawing the map…" : failure_);
}

void MapView::wheelEvent(QWheelEvent* event) {
    for (const MapPane& pane : panes_of(frame_)) {
        if (!pane.area().contains(event->position().toPoint())) continue;
        // The place under the cursor stays there.
        OrbitCamera& camera = frame_.camera;
        const QPointF off_centre =
            (event->position() - QRectF(pane.area()).center()) / pane.area().height();
        camera.pan(-off_centre);
        camera.zoom(std::pow(1.25, event->angleDelta().y() / 120.0));
        camera.pan(off_centre);
        return camera_moved();
    }
}

void MapView::mousePressEvent(QMouseEvent* event) {
    last_mouse_ = event->position();
    is_dragging_ = false;
}

void MapView::mouseMoveEvent(QMouseEvent* event) {
    constexpr double kClickSlackPx = 4;
    const QPointF drag = event->position() - last_mouse_;
    if (!is_dragging_ && drag.manhattanLength() < kClickSlackPx) return;
    is_dragging_ = true;
    last_mouse_ = event->position();
    if (event->buttons() == Qt::LeftButton && event->modifiers() == Qt::NoModifier) {
        frame_.camera.orbit(drag);
    } else if (const std::vector<MapPane> panes = panes_of(frame_); !panes.empty()) {
        frame_.camera.pan(drag / panes.front().area().height());
    }
    camera_moved();
}

void MapView::mouseReleaseEvent(QMouseEvent* event) {
    if (is_dragging_ || event->button() != Qt::LeftButton || !isVisible()) return;
    for (const MapPane& pane : panes_of(frame_)) {
        if (pane.area().contains(event->position().toPoint()))
            return click(pane, event->position(), event->modifiers().testFlag(Qt::ShiftModifier));
    }
}

void MapView::click(const MapPane& pane, const QPointF& pixel, bool picks_second) {
    const Result* result = inspector_.session().result();
    if (is_measuring_) {
        const std::optional<std::size_t> point = pane.point_at(pixel);
        if (!point)
            return emit inspector_.readout("There is no point there. Click on a wall or a pole.");
        if (frame_.measured.size() == 2) frame_.measured.clear();
        frame_.measured.push_back(*point);
        request_frame();
    } else if (picks_second && frame_.selection) {
        pick_second_place(pane, pixel);
    } else if (const std::optional<ScanPair> pair = pane.loop_at(pixel)) {
        inspector_.select_pair(*pair);
    } else if (result != nullptr) {
        const int first_query = frame_.outcome->numbers.first_query;
        const auto is_keyframe = [&](int scan) {
            return result->loop_of(scan - first_query) != nullptr;
        };
        if (const auto scan = pane.scan_at(pixel, is_keyframe))
            inspector_.select({*scan - first_query});
    }
}

void MapView::pick_second_place(const MapPane& pane, const QPointF& pixel) {
    const int first = frame_.selection.value_or(Selection()).query;
    const int first_query = frame_.outcome->numbers.first_query;
    const std::vector<Pose>& poses = pane.trajectory().poses;
    std::vector<double> travel_m(poses.size());
    for (std::size_t i = 1; i < poses.size(); ++i)
        travel_m[i] =
            travel_m[i - 1] + (poses[i].translation() - poses[i - 1].translation()).norm();
    // Two passes of one road lie on top of each other, and the other pass is the one that is meant.
    const double exclude_m = inspector_.session().config()->values[kExclude];
    const auto is_other_pass = [&](int scan) {
        return first_query > 0 ? scan < first_query
                               : std::abs(travel_m[scan] - travel_m[first]) > exclude_m;
    };
    const std::optional<int> second = pane.scan_at(pixel, is_other_pass);
    if (!second)
        return emit inspector_.readout(first_query > 0
                                           ? "Pick the second place in another session."
                                           : qformat("Pick the second place on the trajectory, "
                                                     "over {:g} m of travel from the first.",
                                                     exclude_m));
    inspector_.select({std::max(first, *second) - first_query, std::min(first, *second)});
}

}  // namespace loopscope::ui
