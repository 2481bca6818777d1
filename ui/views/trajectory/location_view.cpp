#include "ui/views/trajectory/location_view.h"

#include "core/base/statistics.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/trajectory/map_painter.h"
#include "ui/widgets/figure_dialog.h"

namespace loopscope::ui {
namespace {

std::vector<Eigen::Vector3d> places_in_map(const Cloud& cloud, const Pose& T_map_scan) {
    std::vector<Eigen::Vector3d> places;
    for (const Point& point : cloud)
        places.push_back(T_map_scan * Eigen::Vector3d(point.x, point.y, point.z));
    return places;
}

void paint_scale(QPainter& painter, const MapCamera& camera, const QRectF& area) {
    const DriveMap none;
    MapPainter(painter, none, camera).scale_bar(area.bottomLeft() + QPointF(10, -10));
}

}  // namespace

LocationView::LocationView() : FigureView("Location") {
    setMinimumSize(400, 240);
    offer_figure_export(this);
}

void LocationView::show_located(std::shared_ptr<const LocatedScan> located) {
    located_ = std::move(located);
    choose_place(0);
}

void LocationView::choose_place(int place) {
    place_ = std::max(place, 0);
    update();
}

FigureText LocationView::figure_text() const {
    return {figure_name(), {"Where the map's scans stand", "The scan", "The map there"}};
}

void LocationView::paint_map(QPainter& painter, const QRectF& area) const {
    std::vector<Eigen::Vector3d> places;
    for (const Pose& pose : located_->map_poses) places.emplace_back(pose.translation());
    MapCamera camera;
    camera.fit(places, area.adjusted(24, 40, -24, -34));
    paint_dots(painter, camera, places, QPen(theme().muted, 2));
    paint_scale(painter, camera, area);
    const std::vector<PlaceFit>& fits = located_->location.places;
    for (int i = 0; i < std::ssize(fits); ++i) {
        const Pose& pose = fits[i].T_map_query;
        QLineF heading(camera.project(pose.translation()),
                       camera.project(pose * Eigen::Vector3d(1, 0, 0)));
        heading.setLength(22);
        painter.setPen(QPen(i == place_ ? theme().query : theme().text, 2.5));
        painter.drawLine(heading);
        painter.setBrush(theme().panel);
        painter.drawEllipse(heading.p1(), 9, 9);
        if (fits.size() > 1)
            painter.drawText(QRectF(heading.p1() - QPointF(9, 9), QSizeF(18, 18)), Qt::AlignCenter,
                             QString::number(i + 1));
    }
    painter.setPen(theme().muted);
    painter.drawText(area.adjusted(10, 8, 0, 0), series_names().value(0));
}

void LocationView::paint_place(QPainter& painter, const QRectF& area) const {
    const std::vector<PlaceFit>& fits = located_->location.places;
    const Pose T_map_query = fits.empty() ? Pose::Identity() : fits[place_].T_map_query;
    std::vector<double> ranges_m = {1};
    for (const Point& point : located_->structure) ranges_m.push_back(std::hypot(point.x, point.y));
    MapCamera camera;
    camera.centre_on(
        T_map_query.translation(), area.center(),
        0.45 * std::min(area.width(), area.height()) / quantile(std::move(ranges_m), 0.95));
    painter.setClipRect(area);
    if (!fits.empty())
        paint_dots(painter, camera,
                   places_in_map(located_->map_structures[place_],
                                 located_->map_poses[fits[place_].entry]),
                   QPen(theme().match, 3));
    paint_dots(painter, camera, places_in_map(located_->structure, T_map_query),
               QPen(theme().query, 1.5));
    paint_scale(painter, camera, area);
    painter.setPen(theme().query);
    const QStringList names = series_names();
    painter.drawText(area.adjusted(10, 8, 0, 0), names.value(1));
    painter.setPen(theme().match);
    painter.drawText(area.adjusted(24 + fontMetrics().horizontalAdvance(names.value(1)), 8, 0, 0),
                     fits.empty() ? "" : names.value(2));
}

void LocationView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().panel);
    if (!located_) return;
    painter.setRenderHint(QPainter::Antialiasing);
    const double half = width() / 2.0;
    paint_map(painter, QRectF(0, 0, half, height()));
    painter.fillRect(QRectF(half, 0, 1, height()), theme().border);
    paint_place(painter, QRectF(half + 1, 0, half - 1, height()));
}

}  // namespace loopscope::ui
