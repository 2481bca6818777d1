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
    if (frame.options.colour == MapOptions::Colour::time)
        return {0, static_cast<float>(pane.trajectory().poses.size() - 1)};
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
    const auto rgb_of = [](const QColor& colour) {
        return Rgb{static_cast<std::uint8_t>(colour.red()),
                   static_cast<std::uint8_t>(colour.green()),
                   static_cast<std::uint8_t>(colour.blue())};
    };
    const Rgb seen_once = rgb_of(frame.colours.border);
    ColouredPoints points;
    for (const std::size_t i : pane.visible_points(count)) {
        const MapPoint& point = frame.cloud->points[i];
        const Eigen::Vector3f place = pane.place_of(point);
        const float value = gaps_m.empty() ? scalar_of(frame, pane, point, place) : gaps_m[i];
        const float share =
            span.high > span.low ? (value - span.low) / (span.high - span.low) : 0.5F;
        points.places.push_back({place.x(), place.y(), place.z()});
        points.colours.push_back(
            by_session ? rgb_of(frame.style_of(frame.cloud->scan_numbers[point.slot]).colour)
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
        canvas_.place(0, Pose::Identity(), (is_sparse ? 2 : 1) * frame.pixel_ratio, true);
        painter.drawImage(pane.area(),
                          canvas_.render({frame.camera, pane.area().size() * frame.pixel_ratio,
                                          frame.colours.panel, depth_of(frame, pane)}));
        paint_pane_overlay(painter, frame, pane);
    }
    paint_map_legend(painter, frame, panes.back(), span);
    return picture;
}

}  // namespace loopscope::ui
