#include "ui/views/map/map_overlay.h"

#include "ui/style/text.h"
#include "ui/views/colour_bar.h"
#include "ui/views/ticks.h"

namespace loopscope::ui {
namespace {

enum class EdgeKind { off, on, added };

QPen pen_of(EdgeKind kind, const Theme& colours) {
    if (kind == EdgeKind::off) return {faded(colours.false_loop, 0.8F), 1, Qt::DashLine};
    return kind == EdgeKind::on ? QPen(colours.missed, 1) : QPen(colours.query, 3);
}

/// Writes on a patch of the background, so that the text can be read over any points. Returns the
/// right end of the patch.
double paint_tag(QPainter& painter, const MapFrame& frame, const QPointF& left_middle,
                 const QString& text, const QColor& colour) {
    const QFontMetricsF metrics(painter.font());
    const QRectF patch(left_middle.x(), left_middle.y() - metrics.height() / 2 - 1,
                       metrics.horizontalAdvance(text) + 8, metrics.height() + 2);
    painter.fillRect(patch, faded(frame.colours.panel, 0.85F));
    painter.setPen(colour);
    painter.drawText(patch, Qt::AlignCenter, text);
    return patch.right();
}

/// Thin lines are drawn one by one and only in view, since Qt strokes a long path slowly.
void paint_path(QPainter& painter, const MapFrame& frame, const MapPane& pane) {
    constexpr double kMinStepPx = 3;
    const QRectF area = pane.area();
    std::vector<QLineF> lines;
    QPointF last;
    for (int scan = 0; scan < std::ssize(pane.trajectory().poses); ++scan) {
        const QPointF pixel = pane.pixel_of(pane.place_of_scan(scan));
        if (frame.style_of(scan).is_hidden) continue;
        if (scan < frame.outcome->correction.cloud_poses) {
            if (area.contains(pixel))
                painter.fillRect(QRectF(pixel, QSizeF(1.5, 1.5)), frame.colours.muted);
        } else if (!std::ranges::binary_search(frame.outcome->links.starts, scan)) {
            if ((pixel - last).manhattanLength() < kMinStepPx) continue;
            if (area.contains(last) || area.contains(pixel)) lines.emplace_back(last, pixel);
        }
        last = pixel;
    }
    painter.setPen(QPen(frame.colours.text, 1));
    painter.drawLines(lines.data(), static_cast<int>(lines.size()));
}

void paint_loops(QPainter& painter, const MapFrame& frame, const MapPane& pane) {
    constexpr double kDotPx = 1.5;  // A closed loop has no length, so its query gets a dot.
    const QRectF area = pane.area();
    for (const EdgeKind kind : {EdgeKind::off, EdgeKind::on, EdgeKind::added}) {
        const QPen pen = pen_of(kind, frame.colours);
        painter.setPen(pen);
        for (const LoopEdge& loop : frame.outcome->edges) {
            if (kind != (!loop.is_on           ? EdgeKind::off
                         : loop.edge.is_forced ? EdgeKind::added
                                               : EdgeKind::on))
                continue;
            const auto [query, match] = frame.outcome->numbers.joint(loop.id());
            if (frame.style_of(query).is_hidden || frame.style_of(match).is_hidden) continue;
            const QLineF line = pane.line_of(loop);
            if (!area.intersects(QRectF(line.p1(), line.p2()).normalized().adjusted(-1, -1, 1, 1)))
                continue;
            painter.drawLine(line);
            const double reach_px = kDotPx * pen.widthF();
            painter.fillRect(
                QRectF(line.x1() - reach_px, line.y1() - reach_px, 2 * reach_px, 2 * reach_px),
                pen.color());
        }
    }
}

void paint_selection(QPainter& painter, const MapFrame& frame, const MapPane& pane) {
    if (!frame.selection) return;
    const auto mark = [&](const QPointF& pixel, const QString& text, const QColor& colour,
                          bool is_upper) {
        painter.setPen(QPen(colour, 2));
        painter.drawEllipse(pixel, 7, 7);
        paint_tag(painter, frame, pixel + QPointF(10, is_upper ? -12 : 12), text, colour);
    };
    const auto [query, match] = *frame.selection;
    const QPointF from = pane.pixel_of(pane.place_of_scan(query));
    const QPointF to = pane.pixel_of(pane.place_of_scan(match.value_or(query)));
    // Each tag goes on the side away from the other, so the two never overlap.
    const bool query_is_upper = from.y() <= to.y();
    mark(from, qformat("query {}", query - frame.outcome->numbers.first_query), frame.colours.query,
         query_is_upper);
    if (!match) return;
    mark(to, qformat("match {}", *match), frame.colours.match, !query_is_upper);
    painter.setPen(QPen(frame.colours.text, 1, Qt::DotLine));
    painter.drawLine(from, to);
}

void paint_measurement(QPainter& painter, const MapFrame& frame, const MapPane& pane) {
    std::vector<Eigen::Vector3d> ends;
    painter.setPen(QPen(frame.colours.text, 2));
    for (const std::size_t point : frame.measured) {
        ends.emplace_back(pane.place_of(frame.cloud->points[point]).cast<double>());
        painter.drawEllipse(pane.pixel_of(ends.back()), 3, 3);
    }
    if (ends.size() < 2) return;
    const QLineF line(pane.pixel_of(ends[0]), pane.pixel_of(ends[1]));
    painter.drawLine(line);
    const Eigen::Vector3d way = ends[1] - ends[0];
    paint_tag(painter, frame, line.center() + QPointF(8, -12),
              qformat("{:.2f} m ({:.2f} m level, {:.2f} m in height)", way.norm(),
                      way.head<2>().norm(), std::abs(way.z())),
              frame.colours.text);
}

/// Returns where the key ends.
double paint_colour_key(QPainter& painter, const MapFrame& frame, const ColourSpan& span,
                        const QPointF& at) {
    constexpr int kBarPx = 70;
    using Colour = MapOptions::Colour;
    const Colour colour = frame.options.colour;
    const auto tag = [&](double x, const QString& text, const QColor& ink) {
        return paint_tag(painter, frame, {x, at.y()}, text, ink);
    };
    if (colour == Colour::session) {
        double x = tag(at.x(), "session", frame.colours.muted);
        for (std::size_t i = 0; i < frame.styles.size(); ++i)
            x = tag(x, QString::number(i + 1), frame.styles[i].colour);
        return x;
    }
    if (span.high <= span.low)
        return tag(at.x(),
                   colour == Colour::intensity ? "no intensity in view" : "no height in view",
                   frame.colours.muted);
    const auto text = [&](float value) {
        return colour == Colour::height || colour == Colour::disagreement
                   ? qformat("{:.1f} m", value)
               : colour == Colour::time ? qformat("scan {:.0f}", value)
                                        : qformat("{:.3g}", value);
    };
    const double left = tag(at.x(), text(span.low), frame.colours.muted);
    paint_colour_bar(painter, {left, at.y()}, kBarPx,
                     [&](float share) { return map_colour(frame, share); });
    return tag(left + kBarPx,
               text(span.high) +
                   (colour == Colour::disagreement ? " from another pass; grey: seen once" : ""),
               frame.colours.muted);
}

}  // namespace

Rgb map_colour(const MapFrame& frame, float share) {
    if (frame.options.colour == MapOptions::Colour::time) {
        // Passes must differ at a glance, so time runs through the hues from violet to red.
        return to_rgb(
            QColor::fromHsvF(0.75F * (1 - share), 0.7F, frame.colours.is_dark ? 1 : 0.8F));
    }
    return palette_colour(frame.options.colour == MapOptions::Colour::intensity ? Palette::magnitude
                                                                                : Palette::height,
                          visible_share(share, frame.colours));
}

void paint_pane_overlay(QPainter& painter, const MapFrame& frame, const MapPane& pane) {
    painter.save();
    painter.setClipRect(pane.area());
    painter.setFont(frame.font);
    painter.setRenderHint(QPainter::Antialiasing);
    paint_path(painter, frame, pane);
    paint_loops(painter, frame, pane);
    paint_selection(painter, frame, pane);
    paint_measurement(painter, frame, pane);
    paint_tag(painter, frame, pane.area().topLeft() + QPointF(6, 14), pane.trajectory().name,
              frame.colours.text);
    painter.restore();
    const QRect& area = pane.area();
    if (area.left() > 0) painter.fillRect(area.left(), 0, 1, area.height(), frame.colours.border);
    if (area.top() > 0) painter.fillRect(0, area.top(), area.width(), 1, frame.colours.border);
}

void paint_map_legend(QPainter& painter, const MapFrame& frame, const MapPane& pane,
                      const ColourSpan& span) {
    painter.setFont(frame.font);
    const double y = frame.size.height() - 14.0;
    painter.fillRect(QRectF(0, y - 12, frame.size.width(), kMapLegendPx),
                     faded(frame.colours.panel, 0.85F));
    const double bar_m = round_step(60 / pane.pixels_a_metre());
    double x = 10 + bar_m * pane.pixels_a_metre();
    painter.fillRect(QRectF(10, y - 1, x - 10, 2), frame.colours.muted);
    x = paint_tag(painter, frame, {x, y}, qformat("{:g} m", bar_m), frame.colours.muted) + 14;
    if (frame.cloud) x = paint_colour_key(painter, frame, span, {x, y}) + 14;
    for (int i = 0; const EdgeKind kind : {EdgeKind::on, EdgeKind::off, EdgeKind::added}) {
        const QString name = frame.loop_names.value(i++);
        if (name.isEmpty()) continue;
        painter.setPen(pen_of(kind, frame.colours));
        painter.drawLine(QPointF(x, y), QPointF(x + 16, y));
        x = paint_tag(painter, frame, {x + 18, y}, name, frame.colours.muted) + 6;
    }
}

}  // namespace loopscope::ui
