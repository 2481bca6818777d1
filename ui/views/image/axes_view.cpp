#include "ui/views/image/axes_view.h"

#include <QMouseEvent>
#include <QPainter>
#include <QScopedValueRollback>
#include <algorithm>
#include <cmath>

#include "ui/style/theme.h"
#include "ui/views/axes.h"
#include "ui/widgets/figure_dialog.h"

namespace loopscope::ui {
namespace {

constexpr int kTitlePx = 19;
constexpr int kLeftAxisPx = 42;
constexpr int kBottomAxisPx = 28;
// With less room than this for the content, the axes are left out.
constexpr int kSmallestContentPx = 100;
constexpr int kSmallestFavouredContentPx = 190;
constexpr double kDeepestZoom = 1.0 / 32;
constexpr double kWidestAspect = 3.2;

Axis part_of(const Axis& axis, double from_share, double to_share) {
    return {axis.quantity, std::lerp(axis.from, axis.to, from_share),
            std::lerp(axis.from, axis.to, to_share)};
}

}  // namespace

AxesView::AxesView(const QString& name) : FigureView(name) {
    setObjectName(name);
    setMouseTracking(true);
    setMinimumSize(50, 50);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    offer_figure_export(this);
    addAction("Show all (double-click)", this, [this] { zoom_to({0, 0, 1, 1}); });
}

void AxesView::link(AxesView* a, AxesView* b) {
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
        connect(from, &AxesView::zoomed, to, &AxesView::zoom_to);
        connect(from, &AxesView::cursor_moved, to, [to = to](const std::optional<QPointF>& place) {
            to->partner_cursor_ = place;
            to->update();
        });
    }
}

void AxesView::share_axes(AxesView* left, AxesView* right) {
    link(left, right);
    left->place_ = Place::left;
    right->place_ = Place::right;
    left->partner_ = right;
    right->partner_ = left;
}

/// A layout gives one of two views the odd pixel.
QSize AxesView::usable_size() const {
    return place_ == Place::alone ? size() : size().boundedTo(partner_->size());
}

QMargins AxesView::margins() const {
    constexpr int kLastTickPx = 13;
    int left = kLeftAxisPx;
    int right = std::max(frame_.legend_px + 6, kLastTickPx);
    if (place_ != Place::alone) {
        const int outer = std::max(left, right);
        left = place_ == Place::left ? outer : kLastTickPx;
        right = place_ == Place::left ? kLastTickPx : outer;
    }
    return {scaled(left), frame_.title.isEmpty() ? 6 : scaled(kTitlePx), scaled(right),
            scaled(kBottomAxisPx)};
}

void AxesView::set_frame(Frame frame) {
    frame_ = std::move(frame);
    update();
}

int AxesView::scaled(double px) const {
    return qRound(px * text_scale(*this));
}

bool AxesView::is_thumbnail() const {
    constexpr int kSmallestPrintedContentPx = 30;
    const int content_px = theme().is_paper   ? kSmallestPrintedContentPx
                           : favours_content_ ? kSmallestFavouredContentPx
                                              : kSmallestContentPx;
    const QSize room = usable_size().shrunkBy(margins());
    return std::min(room.width(), room.height()) < content_px;
}

QRectF AxesView::content_area() const {
    const QRect room = QRect({}, usable_size()) -
                       (is_thumbnail() ? QMargins(3, margins().top(), 3, 3) : margins());
    const double aspect =
        frame_.aspect > 0
            ? frame_.aspect
            : std::clamp(static_cast<double>(room.width()) / std::max(room.height(), 1), 1.0,
                         kWidestAspect);
    const int height =
        std::min(room.height(), static_cast<int>(std::lround(room.width() / aspect)));
    const int width = static_cast<int>(std::lround(height * aspect));
    return QRect(room.left() + (room.width() - width) / 2,
                 room.top() + (room.height() - height) / 2, width, height);
}

QPointF AxesView::to_pixels(const QPointF& place) const {
    const QRectF area = content_area();
    return {area.left() + (place.x() - visible_.left()) / visible_.width() * area.width(),
            area.top() + (place.y() - visible_.top()) / visible_.height() * area.height()};
}

QPointF AxesView::to_place(const QPointF& pixel) const {
    const QRectF area = content_area();
    return {visible_.left() + (pixel.x() - area.left()) / area.width() * visible_.width(),
            visible_.top() + (pixel.y() - area.top()) / area.height() * visible_.height()};
}

void AxesView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().panel);
    const QRectF area = content_area();
    const double title_left =
        std::clamp(width() - 2.0 - fontMetrics().horizontalAdvance(frame_.title), 0.0, area.left());
    painter.setPen(frame_.title_colour.isValid() && !theme().is_paper ? frame_.title_colour
                                                                      : theme().text);
    painter.drawText(QPointF(title_left, area.top() - 5),
                     fontMetrics().elidedText(frame_.title, Qt::ElideRight, width()));

    painter.save();
    painter.setClipRect(area);
    paint_content(painter);
    if (partner_cursor_ && !theme().is_paper) {
        const QPointF at = to_pixels(*partner_cursor_);
        painter.setPen(faded(Qt::white, 0.6F));
        painter.drawLine(QPointF(area.left(), at.y()), QPointF(area.right(), at.y()));
        painter.drawLine(QPointF(at.x(), area.top()), QPointF(at.x(), area.bottom()));
    }
    painter.restore();
    if (is_thumbnail()) return;

    painter.setFont(small_font(*this));
    painter.setPen(theme().muted);
    paint_axes(painter, area, part_of(frame_.across, visible_.left(), visible_.right()),
               place_ == Place::right
                   ? std::nullopt
                   : std::optional(part_of(frame_.down, visible_.top(), visible_.bottom())),
               text_scale(*this));
    if (place_ == Place::left) return;
    paint_legend(painter, {area.right(), area.top(), static_cast<double>(scaled(frame_.legend_px)),
                           area.height()});
}

FigureText AxesView::figure_text() const {
    return {frame_.title};
}

void AxesView::draw_figure(Paper& paper, const FigureText& text) {
    const QScopedValueRollback<QString> untitled(frame_.title, {});
    const QScopedValueRollback alone(place_, Place::alone);
    FigureView::draw_figure(paper, text);
}

void AxesView::zoom_to(QRectF part) {
    part.moveTo(std::clamp(part.left(), 0.0, 1 - part.width()),
                std::clamp(part.top(), 0.0, 1 - part.height()));
    if (part == visible_) return;
    visible_ = part;
    update();
    emit zoomed(part);
}

void AxesView::wheelEvent(QWheelEvent* event) {
    const QPointF fixed = to_place(event->position());
    const double side = std::clamp(
        visible_.width() * std::pow(0.8, event->angleDelta().y() / 120.0), kDeepestZoom, 1.0);
    zoom_to({fixed + (visible_.topLeft() - fixed) * side / visible_.width(), QSizeF(side, side)});
}

void AxesView::mousePressEvent(QMouseEvent* event) {
    pressed_px_ = event->position();
    grabbed_ = to_place(pressed_px_);
}

void AxesView::mouseReleaseEvent(QMouseEvent* event) {
    const bool still = (event->position() - pressed_px_).manhattanLength() <= 3;
    if (event->button() == Qt::LeftButton && still && content_area().contains(pressed_px_))
        click(to_place(pressed_px_));
}

void AxesView::mouseMoveEvent(QMouseEvent* event) {
    if (event->buttons().testFlag(Qt::LeftButton))
        zoom_to(visible_.translated(grabbed_ - to_place(event->position())));
    const bool inside = content_area().contains(event->position());
    move_cursor(inside ? std::optional(to_place(event->position())) : std::nullopt);
}

void AxesView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    zoom_to({0, 0, 1, 1});
}

void AxesView::leaveEvent(QEvent* /*event*/) {
    move_cursor(std::nullopt);
}

void AxesView::move_cursor(const std::optional<QPointF>& place) {
    if (!place) emit readout({});
    hover(place);
    emit cursor_moved(place);
}

}  // namespace loopscope::ui
