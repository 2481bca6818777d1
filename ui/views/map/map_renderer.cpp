#include "ui/views/map/map_renderer.h"

#include "core/base/statistics.h"
#include "ui/views/map/map_overlay.h"

namespace loopscope::ui {
namespace {

// All panes share these.
constexpr std::size_t kPointsWhileMoving = 40'000;
constexpr std::size_t kPointsAtRest = 600'000;

float scalar_of(const MapFrame& frame, const MapPane& pane, const MapPoint& point,
                const Eigen::Vector3f& place) {
    if (frame.options.colour == MapOptions::Colour::height)
        return static_cast<float>(pane.height_of(place));
    if (frame.options.colour == MapOptions::Colour::intensity) return point.intensity;
    return static_cast<float>(frame.cloud->scan_numbers[point.slot]);
}

/// The span is fitted to what is in view, so that a close view keeps its contrast.
ColourSpan span_of(const MapFrame& frame, const MapPane& pane) {
    constexpr std::size_t kSamples = 4000;
    if (frame.options.colour == MapOptions::Colour::disagreement)
        return {0, frame.cloud ? static_cast<float>(LaidOutCloud::max_gap_m(*frame.cloud)) : 1};
    std::vector<float> values;
    for (const std::size_t i : pane.visible_points(kSamples)) {
        const MapPoint& point = frame.cloud->points[i];
        values.push_back(scalar_of(frame, pane, point, pane.place_of(point)));
    }
    return values.empty() ? ColourSpan()
                          : ColourSpan{quantile(values, 0.01), quantile(values, 0.99)};
}

ColouredPoints coloured_points(const MapFrame& frame, const MapPane& pane, const ColourSpan& span,
                               std::span<const float> gaps_m, std::size_t count) {
    constexpr int kShades = 256;
    std::array<Rgb, kShades> shades;
    for (int i = 0; i < kShades; ++i)
        shades[i] = map_colour(frame, static_cast<float>(i) / (kShades - 1));
    const bool by_session = frame.options.colour == MapOptions::Colour::session;
    const Rgb seen_once = to_rgb(frame.colours.border);
    ColouredPoints points;
    for (const std::size_t i : pane.visible_points(count)) {
        const MapPoint& point = frame.cloud->points[i];
        const Eigen::Vector3f place = pane.place_of(point);
        const float value = gaps_m.empty() ? scalar_of(frame, pane, point, place) : gaps_m[i];
        const float share =
            span.high > span.low ? (value - span.low) / (span.high - span.low) : 0.5F;
        points.places.push_back({place.x(), place.y(), place.z()});
        points.colours.push_back(
            by_session ? to_rgb(frame.style_of(frame.cloud->scan_numbers[point.slot]).colour)
            : std::isnan(value)
                ? seen_once
                : shades[share > 0 ? static_cast<int>(std::min(share, 1.0F) * (kShades - 1)) : 0]);
    }
    return points;
}

/// No point is further than this from the camera's focus.
double depth_of(const MapFrame& frame, const MapPane& pane) {
    double depth_m = 0;
    for (std::size_t scan = 0; scan < pane.trajectory().poses.size(); ++scan)
        depth_m = std::max(depth_m, (pane.place_of_scan(scan) - frame.camera.focus).norm());
    return depth_m + (frame.cloud ? 2 * frame.cloud->reach_m : 0);
}

}  // namespace

std::span<const float> MapRenderer::gaps_m(const MapFrame& frame, const MapPane& pane) {
    if (std::exchange(outcome_of_gaps_, frame.outcome) != frame.outcome) gaps_m_.clear();
    const PoseGraphSession::Outcome& outcome = *frame.outcome;
    std::vector<float>& gaps_m = gaps_m_[pane.trajectory().name];
    if (gaps_m.size() != frame.cloud->points.size())
        gaps_m = LaidOutCloud(*frame.cloud, pane.trajectory().poses, outcome.links,
                              outcome.correction.cloud_poses, outcome.pass_m)
                     .gaps_to_other_passes_m(Job());
    return gaps_m;
}

QImage MapRenderer::render(const MapFrame& frame) {
    QImage picture(frame.size * frame.pixel_ratio, QImage::Format_RGB32);
    picture.setDevicePixelRatio(frame.pixel_ratio);
    picture.fill(frame.colours.panel);
    QPainter painter(&picture);
    paint(painter, frame);
    return picture;
}

void MapRenderer::paint(QPainter& painter, const MapFrame& frame) {
    const std::vector<MapPane> panes = panes_of(frame);
    const ColourSpan span = span_of(frame, panes.back());
    const std::size_t budget =
        (frame.is_moving ? kPointsWhileMoving : kPointsAtRest) / panes.size();
    for (const MapPane& pane : panes) {
        const ColouredPoints points =
            coloured_points(frame, pane, span,
                            frame.cloud && frame.options.colour == MapOptions::Colour::disagreement
                                ? gaps_m(frame, pane)
                                : std::span<const float>(),
                            budget);
        const bool is_sparse = points.places.size() < kPointsAtRest / 8;
        canvas_.fill(0, points, VtkCanvas::Shape::points);
        const double point_px =
            (is_sparse ? 2 : 1) * frame.pixel_ratio * (frame.colours.is_paper ? 0.5 : 1);
        canvas_.place(0, Pose::Identity(), point_px, true);
        painter.drawImage(pane.area(),
                          canvas_.render({frame.camera, pane.area().size() * frame.pixel_ratio,
                                          frame.colours.panel, depth_of(frame, pane),
                                          frame.is_moving ? 0 : point_px}));
        paint_pane_overlay(painter, frame, pane);
    }
    paint_map_legend(painter, frame, panes.back(), span);
}

}  // namespace loopscope::ui
