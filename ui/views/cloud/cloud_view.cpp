#include "ui/views/cloud/cloud_view.h"

#include <QMouseEvent>
#include <QOffscreenSurface>
#include <QPainter>
#include <QToolTip>

#include "ui/views/ticks.h"

namespace loopscope::ui {

constexpr int kSettleMs = 150;
constexpr float kFlatPointPx = 3;  // A 2-D LiDAR has few points.
const OrbitCamera kFromAbove{.heading_deg = 0, .elevation_deg = 90};

/// What a key does to the query while it is aligned by hand. Directions are the camera's.
struct HandKey {
    int key;
    double right_m = 0;
    double ahead_m = 0;
    double up_m = 0;
    double turn_deg = 0;
};

constexpr std::array<HandKey, 8> kHandKeys = {{{.key = Qt::Key_Right, .right_m = 0.1},
                                               {.key = Qt::Key_Left, .right_m = -0.1},
                                               {.key = Qt::Key_Up, .ahead_m = 0.1},
                                               {.key = Qt::Key_Down, .ahead_m = -0.1},
                                               {.key = Qt::Key_PageUp, .up_m = 0.1},
                                               {.key = Qt::Key_PageDown, .up_m = -0.1},
                                               {.key = Qt::Key_Q, .turn_deg = 0.5},
                                               {.key = Qt::Key_E, .turn_deg = -0.5}}};

CloudView::CloudView(Inspector& inspector) : FigureView("Alignment"), inspector_(inspector) {
    setMouseTracking(true);
    setMinimumSize(200, 140);
    setFocusPolicy(Qt::ClickFocus);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setContextMenuPolicy(Qt::PreventContextMenu);  // the right button pans
    settle_.setSingleShot(true);
    settle_.setInterval(kSettleMs);
    connect(&settle_, &QTimer::timeout, this, &CloudView::request_frame);
    connect(&inspector, &Inspector::pair_changed, this, &CloudView::redraw);
    connect(&inspector, &Inspector::pair_refined, this, &CloudView::redraw);
    connect(&inspector.hand_alignment(), &HandAlignment::changed, this, [this] {
        const HandAlignment& hand = inspector_.hand_alignment();
        if (!is_by_hand() || !hand.has_pair()) return;
        if (hand.picks() != asked_.picks || hand.context() != asked_.context) redraw();
        if (!hand.level_pose().isApprox(asked_.T_scene_query)) camera_moved();
    });
    connect(&inspector.session(), &Session::opened, this, [this] {
        camera_is_users_ = false;
        clouds_ = {};
        const bool is_flat = inspector_.session().study()->profile().is_flat;
        if (std::exchange(is_flat_, is_flat) == is_flat) return;
        camera_ = is_flat_ ? kFromAbove : OrbitCamera();
        controls_.options.point_px = is_flat_ ? kFlatPointPx : CloudOptions().point_px;
    });
    connect(&inspector, &Inspector::cell_hovered, this,
            [this](const std::optional<HoveredCell>& cell) {
                if (std::exchange(hovered_, cell) != cell) request_frame();
            });
}

CloudView::~CloudView() {
    worker_.submit([this] { renderer_.reset(); });
}

void CloudView::set_alignment(Alignment alignment) {
    controls_.options.alignment = alignment;
    if (is_by_hand()) setFocus();
    emit alignment_changed();
    redraw();
}

bool CloudView::start_opengl() {
    if (!imgui_ && failure_.isEmpty()) {
        try {
            overlay_surface_ = OffscreenGl::make_surface();
            cloud_surface_ = OffscreenGl::make_surface();
            imgui_ = std::make_unique<ImGuiLayer>(*overlay_surface_);
        } catch (const std::runtime_error& error) {
            failure_ = error.what();
            qWarning("%s", error.what());
            update();
        }
    }
    return imgui_ != nullptr;
}

Pose CloudView::T_scene_query(const PairInspection& pair) const {
    if (is_by_hand()) return inspector_.hand_alignment().level_pose();
    // While ICP runs, its starting pose is shown.
    const Alignment alignment = controls_.options.alignment;
    const bool waiting = alignment == Alignment::refined && !pair.refined;
    const Pose T_match_query =
        pose_under(waiting ? Alignment::estimated : alignment, pair).value_or(Pose::Identity());
    return pair.match.scan->T_level_sensor * T_match_query *
           pair.query.scan->T_level_sensor.inverse();
}

double CloudView::reach_m() const {
    return std::max(inspector_.session().study()->profile().reach_m, 2.0);
}

void CloudView::redraw() {
    run_controls();
    request_frame();
}

void CloudView::run_controls() {
    const auto pair = inspector_.pair();
    if (!pair || !isVisible() || !start_opengl()) return;
    const CloudOptions before = controls_.options;
    input_.size = size();
    input_.pixel_ratio = devicePixelRatioF();
    controls_.hint = !is_picking_ ? "Drag to move, Shift to turn, Ctrl to lift; right-drag orbits"
                     : inspector_.hand_alignment().picks_query_next()
                         ? "Click a point of the query"
                         : "Click the same point of the match";
    overlay_ = imgui_->run(input_, [&] { controls_.build(*pair, round_step(reach_m() / 5)); });
    update();

    using Request = CloudControls::CameraRequest;
    const Request request = std::exchange(controls_.camera_request, Request::none);
    if (request != Request::none) {
        camera_ = request == Request::from_above || is_flat_ ? kFromAbove : OrbitCamera();
        camera_is_users_ = false;
    }
    inspector_.want_refinement(controls_.options.alignment == Alignment::refined);
    if (controls_.options.alignment != before.alignment) emit alignment_changed();
    if (request != Request::none || controls_.options != before ||
        cloud_area().size() != asked_.size)
        request_frame();
}

QRect CloudView::cloud_area() const {
    return rect().adjusted(0, qRound(controls_.area_of("View").bottom()) + 3, 0, 0);
}

CloudFrame CloudView::frame_for(const QSize& size, double pixel_ratio) const {
    const HandAlignment& hand = inspector_.hand_alignment();
    return {inspector_.pair(),
            T_scene_query(*inspector_.pair()),
            controls_.options,
            hovered_,
            camera_,
            round_step(reach_m() / 5),
            theme(),
            size,
            pixel_ratio,
            settle_.isActive(),
            is_by_hand() ? hand.context() : nullptr,
            is_by_hand() ? hand.picks() : std::vector<Eigen::Vector3d>()};
}

void CloudView::set_picking(bool picking) {
    is_picking_ = picking;
    setCursor(picking ? Qt::CrossCursor : Qt::ArrowCursor);
    inspector_.hand_alignment().clear_picks();
    redraw();
}

std::optional<QPointF> CloudView::pixel_of(const Eigen::Vector3d& place) const {
    const std::optional<QPointF> offset = camera_.project(place);
    if (!offset) return std::nullopt;
    return QRectF(cloud_area()).center() + *offset * cloud_area().height();
}

void CloudView::pick_at(const QPointF& pixel) {
    HandAlignment& hand = inspector_.hand_alignment();
    const bool of_query = hand.picks_query_next();
    const PreparedScan& scan =
        *(of_query ? inspector_.pair()->query : inspector_.pair()->match).scan;
    Cloud points = above_ground(scan);
    if (const auto& context = hand.context())
        std::ranges::copy(transformed(of_query ? context->query_submap : context->match_submap,
                                      scan.T_level_sensor),
                          std::back_inserter(points));
    const Pose T_scene_scan = of_query ? hand.level_pose() : Pose::Identity();
    std::optional<Eigen::Vector3d> nearest;
    double least_px = 12;
    for (const Point& point : points) {
        const Eigen::Vector3d place(point.x, point.y, point.z);
        const std::optional<QPointF> at = pixel_of(T_scene_scan * place);
        if (at && QLineF(*at, pixel).length() < least_px)
            std::tie(nearest, least_px) = std::pair(place, QLineF(*at, pixel).length());
    }
    camera_is_users_ = true;
    if (nearest) return hand.pick(*nearest);
    emit inspector_.readout(
        QString("The %1 has no point there.").arg(of_query ? "query" : "match"));
}

void CloudView::request_frame() {
    const auto& pair = inspector_.pair();
    if (!pair || !isVisible() || !start_opengl()) return;
    const Pose query_pose = T_scene_query(*pair);
    if (!camera_is_users_) {
        // Clouds that lie far apart, as a false loop's do under the reference poses, are both kept
        // in view.
        const Eigen::Vector3d middle = query_pose.translation() / 2;
        const bool far_apart = middle.norm() > reach_m() / 4;
        camera_.frame(far_apart ? middle : Eigen::Vector3d::Zero(),
                      (is_flat_ ? 1 : 0.55) * reach_m() + (far_apart ? middle.norm() : 0));
    }
    asked_ = frame_for(cloud_area().size(), devicePixelRatioF());
    worker_.submit([this, frame = asked_, number = ++frames_asked_] {
        QImage picture;
        QString failure;
        try {
            if (!renderer_) renderer_ = std::make_unique<CloudRenderer>(*cloud_surface_);
            picture = renderer_->render(frame);
        } catch (const std::exception& error) {
            failure = error.what();
        }
        QMetaObject::invokeMethod(
            this,
            [this, picture, failure, number] {
                clouds_ = picture;
                failure_ = failure;
                frames_shown_ = number;
                update();
            },
            Qt::QueuedConnection);
    });
}

void CloudView::camera_moved() {
    settle_.start();
    request_frame();
}

bool CloudView::event(QEvent* event) {
    switch (event->type()) {
        case QEvent::ToolTip: {
            const auto* help = static_cast<QHelpEvent*>(event);
            QToolTip::showText(help->globalPos(), controls_.tooltip_at(help->pos()), this);
            return true;
        }
        case QEvent::ShortcutOverride:
            if (takes_key(static_cast<QKeyEvent*>(event)->key())) event->accept();
            break;
        case QEvent::Leave:
            input_.mouse = ImGuiLayer::Input().mouse;
            run_controls();
            break;
        case QEvent::Show:
        case QEvent::Resize:
        case QEvent::PaletteChange:
            redraw();
            break;
        default:
            break;
    }
    return QWidget::event(event);
}

bool CloudView::takes_key(int key) const {
    if (key == Qt::Key_Escape) return controls_.is_menu_open();
    return is_by_hand() && std::ranges::count(kHandKeys, key, &HandKey::key) > 0;
}

void CloudView::keyPressEvent(QKeyEvent* event) {
    if (!takes_key(event->key())) return QWidget::keyPressEvent(event);
    if (event->key() == Qt::Key_Escape) {
        controls_.close_menu();
        return run_controls();
    }
    const HandKey& key = *std::ranges::find(kHandKeys, event->key(), &HandKey::key);
    const double steps = event->modifiers().testFlag(Qt::ShiftModifier) ? 10 : 1;
    camera_is_users_ = true;
    inspector_.hand_alignment().move(
        steps * (key.right_m * camera_.right() + key.ahead_m * camera_.ahead() +
                 key.up_m * Eigen::Vector3d::UnitZ()),
        steps * key.turn_deg);
}

void CloudView::drag_query(const QPointF& drag_px, Qt::KeyboardModifiers modifiers) {
    constexpr double kDegreesAPixel = 0.25;
    HandAlignment& hand = inspector_.hand_alignment();
    camera_is_users_ = true;  // Or else the camera would follow the query.
    if (modifiers.testFlag(Qt::ShiftModifier)) {
        hand.move(Eigen::Vector3d::Zero(), -kDegreesAPixel * drag_px.x());
    } else if (modifiers.testFlag(Qt::ControlModifier)) {
        hand.move({0, 0, -drag_px.y() / cloud_area().height() * camera_.view_height_m()}, 0);
    } else {
        hand.move(camera_.ground_shift(drag_px / cloud_area().height()), 0);
    }
}

void CloudView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().panel);
    if (!failure_.isEmpty() || clouds_.isNull()) {
        painter.setPen(theme().muted);
        painter.drawText(rect().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap,
                         failure_.isEmpty() ? "Drawing the clouds…" : failure_);
        return;
    }
    painter.drawImage(cloud_area().topLeft(), clouds_);
    painter.drawImage(0, 0, overlay_);
}

void CloudView::wheelEvent(QWheelEvent* event) {
    camera_.zoom(std::pow(1.2, event->angleDelta().y() / 120.0));
    camera_is_users_ = true;
    camera_moved();
}

void CloudView::mousePressEvent(QMouseEvent* event) {
    pressed_px_ = last_mouse_ = input_.mouse = event->position();
    run_controls();  // ImGui must see the cursor arrive before it sees the button go down
    is_dragging_ = imgui_ && !imgui_->wants_mouse();
    if (is_dragging_ || event->button() != Qt::LeftButton) return;
    input_.mouse_down = true;
    run_controls();
}

void CloudView::mouseMoveEvent(QMouseEvent* event) {
    const QPointF drag = event->position() - std::exchange(last_mouse_, event->position());
    if (!is_dragging_) {
        input_.mouse = event->position();
        run_controls();
    } else if (is_by_hand() && event->buttons() == Qt::LeftButton) {
        if (!is_picking_) drag_query(drag, event->modifiers());
    } else if (event->buttons() == (is_by_hand() ? Qt::RightButton : Qt::LeftButton) &&
               event->modifiers() == Qt::NoModifier) {
        camera_.orbit(drag);
        camera_moved();
    } else {
        camera_.pan(drag / cloud_area().height());
        camera_is_users_ = true;
        camera_moved();
    }
}

void CloudView::mouseReleaseEvent(QMouseEvent* event) {
    if (std::exchange(is_dragging_, false) && is_picking_ && event->button() == Qt::LeftButton &&
        inspector_.pair())
        pick_at(pressed_px_);
    input_.mouse = event->position();
    input_.mouse_down = false;
    run_controls();
}

}  // namespace loopscope::ui
