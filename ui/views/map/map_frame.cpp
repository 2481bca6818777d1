#include "ui/views/map/map_frame.h"

#include <QLineF>
#include <algorithm>

namespace loopscope::ui {
namespace {

constexpr double kClickReachPx = 7;

double pixels_to(const QLineF& line, const QPointF& pixel) {
    const QPointF way = line.p2() - line.p1();
    const double share =
        QPointF::dotProduct(pixel - line.p1(), way) / std::max(QPointF::dotProduct(way, way), 1e-9);
    return QLineF(line.pointAt(std::clamp(share, 0.0, 1.0)), pixel).length();
}

/// The box that holds all but the outermost few of the cloud's points, in the view's axes.
Eigen::AlignedBox3d bulk_of(const MergedCloud& cloud, const MapPane& pane,
                            const Eigen::Matrix3d& to_view) {
    constexpr std::size_t kSampledPoints = 4000;  // The cloud's first points are evenly spread.
    constexpr std::size_t kOneStrayIn = 100;
    const std::size_t count = std::min(cloud.points.size(), kSampledPoints);
    Eigen::AlignedBox3d box;
    if (count == 0) return box;
    std::vector<double> values(count);
    for (int axis = 0; axis < 3; ++axis) {
        for (std::size_t i = 0; i < count; ++i)
            values[i] = to_view.row(axis) * pane.place_of(cloud.points[i]).cast<double>();
        std::ranges::sort(values);
        box.min()[axis] = values[count / kOneStrayIn];
        box.max()[axis] = values[count - 1 - count / kOneStrayIn];
    }
    return box;
}

}  // namespace

MapPane::MapPane(const MapFrame& frame, int trajectory, const QRect& area)
    : frame_(frame),
      trajectory_(frame.outcome->trajectories.at(trajectory)),
      area_(area),
      origin_(frame.outcome->trajectories.back().poses.front().translation()),
      pixels_a_metre_(area.height() / frame.camera.view_height_m()) {
    to_screen_ << pixels_a_metre_ * frame.camera.right().transpose(),
        -pixels_a_metre_ * frame.camera.up().transpose();
    if (!frame.cloud) return;
    for (const std::size_t scan : frame.cloud->scan_numbers)
        T_map_scan_.push_back(
            (Eigen::Translation3d(-origin_) * trajectory_.poses[scan]).cast<float>());
}

QPointF MapPane::pixel_of(const Eigen::Vector3d& place) const {
    const Eigen::Vector2d offset = to_screen_ * (place - frame_.camera.focus);
    return QRectF(area_).center() + QPointF(offset.x(), offset.y());
}

bool MapPane::is_in_slice(const MapPoint& point, const Eigen::Vector3f& place) const {
    const MapOptions& options = frame_.options;
    if (options.slice == MapOptions::Slice::none) return true;
    const double height_m = options.slice == MapOptions::Slice::by_height
                                ? height_of(place)
                                : place.z() - T_map_scan_[point.slot](2, 3);
    return height_m >= options.slice_from_m && height_m <= options.slice_to_m;
}

std::vector<std::size_t> MapPane::visible_points(std::size_t count) const {
    std::vector<std::size_t> visible;
    if (!frame_.cloud) return visible;
    // Whole scans are ruled out first, which is what keeps a close view quick.
    const QRectF area = area_;
    const double reach_px = 1.5 * frame_.cloud->reach_m * pixels_a_metre_;
    const QRectF within_reach = area.adjusted(-reach_px, -reach_px, reach_px, reach_px);
    std::vector<std::uint8_t> is_near;
    for (const std::size_t scan : frame_.cloud->scan_numbers)
        is_near.push_back(!frame_.style_of(scan).is_hidden &&
                                  within_reach.contains(pixel_of(place_of_scan(scan)))
                              ? 1
                              : 0);

    const Eigen::Matrix<float, 2, 3> to_screen = to_screen_.cast<float>();
    const Eigen::Vector3f focus = frame_.camera.focus.cast<float>();
    const Eigen::Array2f half_size(area.width() / 2, area.height() / 2);
    const std::vector<MapPoint>& points = frame_.cloud->points;
    for (std::size_t i = 0; i < points.size() && visible.size() < count; ++i) {
        if (is_near[points[i].slot] == 0) continue;
        const Eigen::Vector3f place = place_of(points[i]);
        if (((to_screen * (place - focus)).array().abs() < half_size).all() &&
            is_in_slice(points[i], place))
            visible.push_back(i);
    }
    return visible;
}

std::optional<std::size_t> MapPane::point_at(const QPointF& pixel) const {
    constexpr std::size_t kPickablePoints = 600'000;
    std::optional<std::size_t> nearest;
    double least_px = kClickReachPx;
    for (const std::size_t i : visible_points(kPickablePoints)) {
        const QPointF apart = pixel_of(place_of(frame_.cloud->points[i]).cast<double>()) - pixel;
        if (apart.manhattanLength() < least_px)
            std::tie(nearest, least_px) = std::pair(i, apart.manhattanLength());
    }
    return nearest;
}

std::optional<int> MapPane::scan_at(const QPointF& pixel,
                                    const std::function<bool(int)>& is_allowed) const {
    std::optional<int> nearest;
    double least_px =
        std::max(3 * kClickReachPx, 2 * pixels_a_metre_);  // Scans may lie metres apart.
    for (int scan = 0; scan < std::ssize(trajectory_.poses); ++scan) {
        const double apart_px = QLineF(pixel_of(place_of_scan(scan)), pixel).length();
        if (apart_px < least_px && is_allowed(scan))
            std::tie(nearest, least_px) = std::pair(scan, apart_px);
    }
    return nearest;
}

QLineF MapPane::line_of(const LoopEdge& loop) const {
    const auto [query, match] = frame_.outcome->numbers.joint(loop.id());
    return {pixel_of(place_of_scan(query)), pixel_of(place_of_scan(match))};
}

std::optional<ScanPair> MapPane::loop_at(const QPointF& pixel) const {
    std::optional<ScanPair> nearest;
    double least_px = kClickReachPx;
    for (const LoopEdge& loop : frame_.outcome->edges) {
        if (loop.span != LoopSpan::to_database) continue;
        const double apart_px = pixels_to(line_of(loop), pixel);
        if (apart_px < least_px) std::tie(nearest, least_px) = std::pair(loop.pair(), apart_px);
    }
    return nearest;
}

std::vector<MapPane> panes_of(const MapFrame& frame) {
    // On paper, the legend has a strip of its own.
    const QSize size = frame.size - QSize(0, frame.colours.is_paper ? kMapLegendPx : 0);
    constexpr int kOdometry = 1;
    if (!frame.outcome) return {};
    const int count = static_cast<int>(frame.outcome->trajectories.size());
    const int chosen = std::min(frame.options.trajectory, count - 1);
    if (!frame.options.is_side_by_side || count < 2)
        return {MapPane(frame, chosen, {{0, 0}, size})};
    // A map that is wider than the view is larger with one pane above the other.
    Eigen::AlignedBox2d extent;
    for (const Pose& pose : frame.outcome->trajectories.back().poses)
        extent.extend(pose.translation().head<2>());
    const bool is_stacked = extent.sizes().x() * size.height() > extent.sizes().y() * size.width();
    const QSize half = is_stacked ? QSize(size.width(), size.height() / 2)
                                  : QSize(size.width() / 2, size.height());
    const QPoint second = is_stacked ? QPoint(0, half.height()) : QPoint(half.width(), 0);
    return {MapPane(frame, kOdometry, {{0, 0}, half}),
            MapPane(frame, chosen == kOdometry ? 0 : chosen, {second, half})};
}

OrbitCamera fitted_camera(const MapFrame& frame) {
    OrbitCamera camera = frame.camera;
    const std::vector<MapPane> panes = panes_of(frame);
    Eigen::Matrix3d to_view;
    to_view << camera.right().transpose(), camera.up().transpose(),
        camera.right().cross(camera.up()).transpose();
    Eigen::AlignedBox3d box;
    for (const MapPane& pane : panes) {
        for (std::size_t scan = 0; scan < pane.trajectory().poses.size(); ++scan)
            box.extend(to_view * pane.place_of_scan(scan));
        if (frame.cloud) box.extend(bulk_of(*frame.cloud, pane, to_view));
    }
    if (box.isEmpty()) return camera;
    const double margin_m = 2;
    const QSize size = panes.front().area().size();
    const double height_m = std::max(box.sizes().y() + margin_m,
                                     (box.sizes().x() + margin_m) * size.height() / size.width());
    camera.frame(to_view.transpose() * box.center(), 0.55 * height_m);
    return camera;
}

}  // namespace loopscope::ui
