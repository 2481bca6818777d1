#include "ui/views/cloud/cloud_renderer.h"

namespace loopscope::ui {
namespace {

constexpr std::size_t kMovingPoints = 15'000;  // of each scan
constexpr int kRings = 5;

/// Range rings about the match, and for each scan an arrow at its sensor and any axes that the
/// method found.
ColouredPoints guides_of(const CloudFrame& frame) {
    constexpr int kSegments = 72;
    ColouredPoints lines;
    for (int ring = 1; ring <= kRings; ++ring) {
        for (int end = 1; end <= 2 * kSegments; ++end) {
            const int corner = end / 2;
            const double angle = 2 * kPi * corner / kSegments;
            const Eigen::Vector3d on_ring(std::cos(angle), std::sin(angle), 0);
            lines.add((ring * frame.ring_step_m * on_ring).cast<float>(), frame.colours.border);
        }
    }
    const std::array<Eigen::Vector3d, 4> arrow = {
        {{1, 0, 0}, {-0.7, 0.65, 0}, {-0.35, 0, 0}, {-0.7, -0.65, 0}}};
    const double size_m = frame.camera.distance_m / 70;
    for (const auto& [pose, colour] : {std::pair(Pose::Identity(), frame.colours.match),
                                       std::pair(frame.T_scene_query, frame.colours.query)}) {
        for (std::size_t end = 1; end <= 2 * arrow.size(); ++end) {
            lines.add((pose * (size_m * arrow[end / 2 % arrow.size()])).cast<float>(), colour);
        }
    }
    for (const auto& [scan, pose, colour] :
         {std::tuple(&frame.pair->match, Pose::Identity(), frame.colours.match),
          std::tuple(&frame.pair->query, frame.T_scene_query, frame.colours.query)}) {
        for (const auto& [from, to] : scan->trace.axes) {
            lines.add(pose.cast<float>() * from, frame.colours.text);
            lines.add(pose.cast<float>() * to, colour);
        }
    }
    return lines;
}

ColouredPoints hovered_points(const CloudFrame& frame) {
    ColouredPoints points;
    if (!frame.hovered) return points;
    const PairInspection& pair = *frame.pair;
    for (const Point& point :
         (frame.hovered->of_query ? pair.query : pair.match).scan->structure()) {
        if (frame.hovered->contains(point))
            points.add({point.x, point.y, point.z}, frame.colours.text);
    }
    return points;
}

void add_faintly(const Cloud& cloud, const InspectedScan& scan, const QColor& colour,
                 ColouredPoints& points) {
    for (const Point& point : transformed(cloud, scan.scan->T_level_sensor))
        points.add({point.x, point.y, point.z}, colour);
}

bool same_clouds(const CloudFrame& a, const CloudFrame& b) {
    return a.pair && b.pair && a.pair->query.scan == b.pair->query.scan &&
           a.pair->match.scan == b.pair->match.scan && a.options.colouring == b.options.colouring &&
           a.options.ground_shown == b.options.ground_shown &&
           a.colours.is_dark == b.colours.is_dark &&
           (a.options.colouring != Colouring::residual ||
            a.T_scene_query.isApprox(b.T_scene_query));
}

}  // namespace

void CloudRenderer::fill_scan(Layer whole, const ColouredPoints& points) {
    canvas_.fill(whole, points, VtkCanvas::Shape::points);
    canvas_.fill(whole + 1, points, VtkCanvas::Shape::points,
                 points.places.size() / kMovingPoints + 1);
}

void CloudRenderer::place_scan(Layer whole, const Pose& pose, const CloudFrame& frame) {
    const double size_px = frame.options.point_px * frame.pixel_ratio;
    canvas_.place(whole, pose, size_px, !frame.thinned);
    canvas_.place(whole + 1, pose, size_px, frame.thinned);
}

void CloudRenderer::draw_context(const CloudFrame& frame) {
    const Theme& colours = frame.colours;
    if (frame.context != last_.context || colours.is_dark != last_.colours.is_dark) {
        ColouredPoints of_match;
        ColouredPoints of_query;
        if (const auto& context = frame.context) {
            add_faintly(context->match_submap, frame.pair->match,
                        mixed(colours.match, colours.panel, 0.45F), of_match);
            add_faintly(context->map, frame.pair->match, mixed(colours.muted, colours.panel, 0.65F),
                        of_match);
            add_faintly(context->query_submap, frame.pair->query,
                        mixed(colours.query, colours.panel, 0.45F), of_query);
        }
        fill_scan(round_match, of_match);
        fill_scan(round_query, of_query);
    }
    CloudFrame finer = frame;
    finer.options.point_px = std::max(frame.options.point_px - 1, 1.0F);
    place_scan(round_match, Pose::Identity(), finer);
    place_scan(round_query, frame.T_scene_query, finer);
    ColouredPoints picks;
    for (std::size_t i = 0; i < frame.picks.size(); ++i)
        picks.add(
            (i % 2 == 0 ? frame.T_scene_query * frame.picks[i] : frame.picks[i]).cast<float>(),
            colours.text);
    canvas_.fill(picked, picks, VtkCanvas::Shape::points);
    canvas_.place(picked, Pose::Identity(), 9 * frame.pixel_ratio, true);
}

QImage CloudRenderer::render(const CloudFrame& frame) {
    const PairInspection& pair = *frame.pair;
    const Theme& colours = frame.colours;
    const bool is_new = !same_clouds(frame, last_);
    if (is_new && frame.options.colouring == Colouring::residual) {
        fill_scan(query, colour_residuals(*pair.query.scan, *pair.match.scan, frame.T_scene_query,
                                          frame.options, colours));
        fill_scan(match, colour_residuals(*pair.match.scan, *pair.query.scan,
                                          frame.T_scene_query.inverse(), frame.options, colours));
    } else if (is_new) {
        const auto span = colour_span(frame.options.colouring, pair);
        const auto coloured = [&](const InspectedScan& scan, const QColor& own) {
            if (frame.options.colouring != Colouring::keyframe)
                return colour_scan(*scan.scan, own, frame.options, span, colours);
            return span && !scan.sources.empty()
                       ? colour_sources(scan, *span, colours)
                       : colour_scan(*scan.scan, own, frame.options, std::nullopt, colours);
        };
        fill_scan(query, coloured(pair.query, colours.query));
        fill_scan(match, coloured(pair.match, colours.match));
    }
    draw_context(frame);
    last_ = frame;
    place_scan(query, frame.T_scene_query, frame);
    place_scan(match, Pose::Identity(), frame);
    canvas_.fill(guides, guides_of(frame), VtkCanvas::Shape::lines);
    canvas_.place(guides, Pose::Identity(), std::max(0.6 * frame.pixel_ratio, 1.0), true);
    canvas_.fill(hovered, hovered_points(frame), VtkCanvas::Shape::points);
    canvas_.place(hovered,
                  frame.hovered && frame.hovered->of_query ? frame.T_scene_query : Pose::Identity(),
                  (frame.options.point_px + 5) * frame.pixel_ratio, true);

    QImage picture =
        canvas_.render({frame.camera, frame.size * frame.pixel_ratio, colours.panel, std::nullopt,
                        frame.thinned ? 0 : frame.options.point_px * frame.pixel_ratio});
    picture.setDevicePixelRatio(frame.pixel_ratio);
    return picture;
}

}  // namespace loopscope::ui
