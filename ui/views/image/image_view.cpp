#include "ui/views/image/image_view.h"

#include <QPainter>
#include <algorithm>

#include "core/base/units.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/ticks.h"

namespace loopscope::ui {
namespace {

constexpr int kColourBarPx = 50;
constexpr double kPickPx = 8;

QString reading(const Quantity& quantity, double value) {
    return qformat("{} {}", quantity.label, with_unit(fmt::format("{:.3g}", value), quantity.unit));
}

}  // namespace

double turn_to_match_deg(const PairInspection& pair) {
    if (!pair.estimate) return 0;
    return to_planar(pair.match.scan->T_level_sensor * pair.estimate->T_match_query *
                     pair.query.scan->T_level_sensor.inverse())
        .yaw_deg;
}

void ImageView::set_turn(double turn_deg) {
    turn_deg_ = turn_deg;
    update();
}

QTransform ImageView::turning() const {
    // Qt's angles run clockwise on the screen.
    return QTransform()
        .translate(0.5, 0.5)
        .rotate(image_.from_above ? -turn_deg_ : 0)
        .translate(-0.5, -0.5);
}

void ImageView::show_image(const TraceImage& image, std::pair<float, float> range,
                           const QString& title, const QColor& title_colour) {
    image_ = image;
    range_ = range;
    const std::vector<Rgb> colours = colourise(image, range);
    colours_ = QImage(&colours.front().red, static_cast<int>(image.pixels.cols()),
                      static_cast<int>(image.pixels.rows()), 3 * image.pixels.cols(),
                      QImage::Format_RGB888)
                   .convertToFormat(QImage::Format_RGB32);
    setToolTip(plain_tooltip(qt(image.help)));
    set_frame({.title = title,
               .title_colour = title_colour,
               .across = image.from_above ? image.columns.reversed() : image.columns,
               .down = image.rows.reversed(),
               .aspect = image.from_above ? 1.0 : 0.0,
               .legend_px = colour_bar_shown_ ? kColourBarPx : 0});
}

void ImageView::paint_content(QPainter& painter) {
    const QRectF whole(to_pixels({0, 0}), to_pixels({1, 1}));
    // Large cells stay crisp; small ones are blended, or thin walls would come and go.
    painter.setRenderHint(QPainter::SmoothPixmapTransform,
                          whole.width() * devicePixelRatioF() < 2 * colours_.width());
    painter.fillRect(whole, QColor(kVoidColour.red, kVoidColour.green, kVoidColour.blue));
    painter.save();
    painter.translate(whole.topLeft());
    painter.scale(whole.width(), whole.height());
    painter.setTransform(turning(), true);
    painter.drawImage(QRectF(0, 0, 1, 1), colours_);
    painter.restore();
    painter.setRenderHint(QPainter::Antialiasing);
    paint_marks(painter);
    paint_strokes(painter);
    if (image_.note.empty()) return;
    painter.fillRect(content_area(), faded(Qt::black, 0.55F));
    painter.setPen(Qt::white);
    painter.drawText(content_area().adjusted(4, 0, -4, 0), Qt::AlignCenter | Qt::TextWordWrap,
                     qt(image_.note));
}

void ImageView::paint_strokes(QPainter& painter) const {
    painter.setPen(QPen(Qt::white, 1.2));  // images are dark in both themes
    for (const TraceStroke& stroke : image_.strokes) {
        QPolygonF line;
        for (const Eigen::Vector2f& point : stroke.points)
            line << position_of(point.x(), point.y());
        painter.drawPolyline(line);
        painter.drawText(line.back() + QPointF(3, -2), qt(stroke.label));
    }
}

void ImageView::paint_marks(QPainter& painter) const {
    const double whole_px = content_area().width() / visible_part().width();
    const bool are_few = image_.keypoints.size() <= 120;
    const double dot_px = std::clamp(whole_px / (are_few ? 140 : 300), 0.7, are_few ? 4.0 : 3.0);
    painter.setPen(Qt::NoPen);
    painter.setBrush(faded(theme().query, 0.7F));
    // In a small picture, many keypoints would bury the image.
    for (int i = 0; i < std::ssize(image_.keypoints) && (are_few || whole_px >= 200); ++i)
        painter.drawEllipse(position_of_keypoint(i), dot_px, dot_px);

    painter.setBrush(Qt::NoBrush);
    const auto offset_from = [&](const Eigen::Vector2d& origin, double direction_deg) {
        return [=, this](double along, double across) {
            const Eigen::Vector2d place = origin + Eigen::Rotation2Dd(to_radians(direction_deg)) *
                                                       Eigen::Vector2d(along, across);
            return position_of(place.x(), place.y());
        };
    };
    if (patch_ && patch_->keypoint < std::ssize(image_.keypoints)) {
        const auto at =
            offset_from(image_.keypoints[patch_->keypoint].cast<double>(), patch_->direction_deg);
        const double reach = patch_->reach_m;
        painter.setPen(QPen(patch_->colour, 1.3));
        painter.drawPolygon(QPolygonF(
            {at(reach, reach), at(reach, -reach), at(-reach, -reach), at(-reach, reach)}));
        painter.drawLine(at(0, 0), at(reach, 0));
        painter.drawEllipse(at(0, 0), 4, 4);
    }
    if (line_) {
        const auto at = offset_from({0, 0}, (line_->row_from + line_->row_to) / 2);
        const double offset_m = (line_->column_from + line_->column_to) / 2;
        painter.setPen(QPen(theme().false_loop, 1.5));
        painter.drawLine(at(offset_m, 2 * image_.rows.from), at(offset_m, 2 * image_.rows.to));
    }
}

void ImageView::mark_patch(const std::optional<Patch>& patch) {
    patch_ = patch;
    update();
}

void ImageView::mark_line(const std::optional<HoveredCell>& cell) {
    const bool applies =
        cell && cell->footprint == Footprint::line && image_.footprint == Footprint::cartesian;
    const auto line = applies ? cell : std::nullopt;
    if (std::exchange(line_, line) != line) update();
}

QPointF ImageView::position_of(double row, double column) const {
    const auto share = [](const Axis& axis, double value) {
        return (value - axis.from) / (axis.to - axis.from);
    };
    const double across = share(image_.columns, column);
    return to_pixels(turning().map(
        QPointF(image_.from_above ? 1 - across : across, 1 - share(image_.rows, row))));
}

QPointF ImageView::position_of_keypoint(int keypoint) const {
    return position_of(image_.keypoints[keypoint].x(), image_.keypoints[keypoint].y());
}

std::optional<int> ImageView::keypoint_at(const QPointF& place) const {
    std::optional<int> nearest;
    double least = kPickPx;
    for (int i = 0; i < std::ssize(image_.keypoints); ++i) {
        const double apart = QLineF(to_pixels(place), position_of_keypoint(i)).length();
        if (apart < least) std::tie(nearest, least) = std::pair(i, apart);
    }
    return nearest;
}

void ImageView::click(const QPointF& place) {
    if (const auto keypoint = keypoint_at(place)) emit keypoint_clicked(*keypoint);
}

void ImageView::paint_legend(QPainter& painter, const QRectF& area) {
    if (!colour_bar_shown_) return;
    const QRectF bar(area.left() + 5, area.top(), 7, area.height());
    constexpr int kStops = 17;
    const std::vector<Rgb> ramp = colourise({.pixels = Eigen::ArrayXf::LinSpaced(kStops, 1e-6F, 1),
                                             .palette = image_.palette,
                                             .has_voids = image_.has_voids},
                                            {0, 1});
    QLinearGradient gradient(bar.topLeft(), bar.bottomLeft());
    for (int stop = 0; stop < kStops; ++stop)
        gradient.setColorAt(stop / (kStops - 1.0),
                            QColor(ramp[stop].red, ramp[stop].green, ramp[stop].blue));
    painter.fillRect(bar, gradient);
    const auto [low, high] = range_;
    int widest = 0;
    for (const double tick :
         ticks_between(low, high, area.height() / scaled(28), image_.value.unit == "°")) {
        const double y = bar.bottom() - (tick - low) / (high - low) * bar.height();
        painter.drawText(QRectF(bar.right() + 3, y - scaled(6), 60, scaled(12)), Qt::AlignVCenter,
                         tick_text(tick));
        widest = std::max(widest, painter.fontMetrics().horizontalAdvance(tick_text(tick)));
    }
    painter.translate(std::min(bar.right() + widest + 4, width() - 1.0 * scaled(13)),
                      bar.center().y());
    painter.rotate(-90);
    painter.drawText(QRectF(-100, 0, 200, scaled(13)), Qt::AlignCenter, qt(image_.value.title()));
}

void ImageView::hover(const std::optional<QPointF>& place) {
    if (!place || image_.pixels.size() == 0) {
        emit cell_hovered(std::nullopt);
        return;
    }
    setCursor(keypoint_at(*place) ? Qt::PointingHandCursor : Qt::ArrowCursor);
    struct Cell {
        Eigen::Index index;
        double from, to;
    };
    const auto cell_at = [](const Axis& axis, double share, Eigen::Index count) {
        const auto cells = static_cast<double>(count);
        const double index = std::clamp(std::floor(share * cells), 0.0, cells - 1);
        const double step = (axis.to - axis.from) / cells;
        return Cell{static_cast<Eigen::Index>(index), axis.from + index * step,
                    axis.from + (index + 1) * step};
    };
    const QPointF own = turning().inverted().map(*place);
    if (!QRectF(0, 0, 1, 1).contains(own)) {
        emit readout({});
        return emit cell_hovered(std::nullopt);
    }
    const Cell row = cell_at(image_.rows, 1 - own.y(), image_.pixels.rows());
    const Cell column =
        cell_at(image_.columns, image_.from_above ? 1 - own.x() : own.x(), image_.pixels.cols());
    const float value = image_.pixels(row.index, column.index);
    const bool is_void = (image_.has_voids || image_.palette == Palette::cyclic) && value < 0;
    emit readout(qt(image_.name) + ":  " + reading(image_.rows.quantity, (row.from + row.to) / 2) +
                 ",  " + reading(image_.columns.quantity, (column.from + column.to) / 2) + ",  " +
                 (is_void ? QString(image_.has_voids ? "no point" : "no " + qt(image_.value.label))
                          : reading(image_.value, value)));
    if (image_.footprint == Footprint::none) return;
    emit cell_hovered(
        HoveredCell{true, image_.footprint, row.from, row.to, column.from, column.to});
}

}  // namespace loopscope::ui
