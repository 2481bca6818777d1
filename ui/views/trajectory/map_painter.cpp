#include "ui/views/trajectory/map_painter.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/imaging/palette.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/colour_bar.h"
#include "ui/views/pixel_sieve.h"
#include "ui/views/ticks.h"

namespace loopscope::ui {
namespace {

constexpr int kMostSmoothChords = 150;
constexpr double kMostChordPx = 30'000;  // of each outcome; more would only blot the map out

QPolygonF arrow_head(const QPointF& at, double angle_deg, double size_px) {
    const QPolygonF shape({{1, 0}, {-0.7, 0.65}, {-0.35, 0}, {-0.7, -0.65}});
    return QTransform()
        .translate(at.x(), at.y())
        .rotate(-angle_deg)
        .scale(size_px, size_px)
        .map(shape);
}

/// Marks an accepted loop that is not confirmed, under its marker: a filled square if it is
/// rejected, and a hollow one if it is ambiguous.
void halo(QPainter& painter, Consistency consistency, const QPointF& at, double marker_px) {
    const double half = marker_px + 2;
    const QRect square = QRectF(at.x() - half, at.y() - half, 2 * half, 2 * half).toRect();
    if (consistency == Consistency::rejected) return painter.fillRect(square, theme().border);
    painter.setPen(QPen(colour_of(consistency), 0));
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(square);
}

/// A ring marks an uncertain step of the odometry, and a bar through it a lost one.
void mark_step(QPainter& painter, bool is_lost, const QPointF& at) {
    painter.setPen(QPen(theme().text, 1));
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(at, 4.5, 4.5);
    if (is_lost) painter.drawLine(at + QPointF(-5, 5), at + QPointF(5, -5));
}

QPen odometry_pen() {
    return {faded(theme().accent, 0.7F), 1, Qt::DashDotLine};
}

QPen map_drive_pen() {
    return {faded(theme().match, 0.35F), 4};
}

/// The far end of a loop's chord: the match, or for a miss the place that it should have found.
int chord_end(const Loop& loop, Outcome outcome) {
    return outcome == Outcome::missed ? loop.nearest.scan : std::max(loop.match, 0);
}

bool covers(const QLineF& drawn, const QLineF& next) {
    return (next.p1() - drawn.p1()).manhattanLength() < PixelSieve::kCellPx &&
           (next.p2() - drawn.p2()).manhattanLength() < PixelSieve::kCellPx;
}

/// All the chords, unless they are too many: then an even share of those with an end in view.
QList<QLineF> thinned(QList<QLineF> chords, const QRectF& view) {
    const auto excess = [&, diagonal_px = std::hypot(view.width(), view.height())] {
        double total_px = 0;
        for (const QLineF& chord : chords) total_px += std::min(chord.length(), diagonal_px);
        return std::min(static_cast<qsizetype>(total_px / kMostChordPx),
                        chords.size() / kMostSmoothChords);
    };
    if (excess() == 0) return chords;
    chords.removeIf([&](const QLineF& chord) {
        return !view.contains(chord.p1()) && !view.contains(chord.p2());
    });
    QList<QLineF> kept;
    for (qsizetype i = 0, step = 1 + excess(); i < chords.size(); i += step) kept << chords[i];
    return kept;
}

double distance_to_chord(const QPointF& pixel, const QPointF& from, const QPointF& to) {
    const QPointF span = to - from;
    const double share =
        QPointF::dotProduct(pixel - from, span) / std::max(QPointF::dotProduct(span, span), 1e-9);
    return QLineF(pixel, from + std::clamp(share, 0.0, 1.0) * span).length();
}

}  // namespace

const Loop* pick_loop(const Result& result, Threshold threshold, const DriveMap& map,
                      const MapCamera& camera, const QPointF& pixel) {
    const Loop* nearest = nullptr;
    double least = kMapPickPx;
    for (const Loop& loop : result.loops) {
        // What is drawn on top wins a near tie: markers over chords, and chords over the bare path.
        const Outcome outcome = outcome_of(loop, threshold);
        const QPointF at = camera.project(map.queries[loop.query]);
        double apart = QLineF(pixel, at).length();
        if (outcome == Outcome::no_loop) {
            apart += 4;
        } else {
            const QPointF end = camera.project(map.database[chord_end(loop, outcome)]);
            apart = std::min(apart, distance_to_chord(pixel, at, end) + 3);
            apart += outcome == Outcome::true_loop ? 2 : outcome == Outcome::missed ? 1 : 0;
        }
        if (apart < least) std::tie(nearest, least) = std::pair(&loop, apart);
    }
    return nearest;
}

void MapPainter::polyline(const std::vector<Eigen::Vector3d>& places, const QPen& pen) {
    // Piece by piece: stroking one long path that crosses itself is far slower.
    painter_.setPen(QPen(pen.brush(), pen.widthF(), pen.style(), Qt::FlatCap, Qt::RoundJoin));
    const QRectF visible = painter_.hasClipping()
                               ? painter_.clipBoundingRect()
                               : QRectF(painter_.window()).adjusted(-200, -200, 200, 200);
    QPolygonF piece;
    for (const Eigen::Vector3d& place : places) {
        const QPointF pixel = camera_.project(place);
        const bool is_last = &place == &places.back();
        if (!piece.isEmpty() && (pixel - piece.back()).manhattanLength() < 2 && !is_last) continue;
        piece << pixel;
        if (piece.size() < 32 && !is_last) continue;
        if (piece.boundingRect().adjusted(-1, -1, 1, 1).intersects(visible))
            painter_.drawPolyline(piece);
        piece = {pixel};
    }
}

void paint_dots(QPainter& painter, const MapCamera& camera, std::span<const Eigen::Vector3d> places,
                const QPen& pen) {
    const double side_px = pen.widthF();
    for (const Eigen::Vector3d& place : places)
        painter.fillRect(
            QRectF(camera.project(place) - QPointF(side_px, side_px) / 2, QSizeF(side_px, side_px)),
            pen.color());
}

void MapPainter::maps(const QPen& pen) {
    paint_dots(painter_, camera_, std::span(map_.database).first(map_.cloud_poses),
               QPen(pen.color(), 2.5));
    for (const auto& [first, end] : map_.map_lines)
        polyline({map_.database.begin() + first, map_.database.begin() + end}, pen);
}

void MapPainter::paths(bool with_odometry) {
    maps(map_drive_pen());
    if (with_odometry) polyline(map_.odometry, odometry_pen());
    polyline(map_.queries, QPen(theme().muted, 1.4));
    const QPointF start = camera_.project(map_.queries.front());
    painter_.setBrush(theme().panel);
    painter_.drawEllipse(start, 3.5, 3.5);
    PixelSieve spots(painter_.window());
    for (const auto& [steps, places] : {std::pair(&map_.query_steps, &map_.queries),
                                        std::pair(&map_.map_steps, &map_.database)}) {
        for (const UncertainStep& step : *steps) {
            const QPointF at = camera_.project((*places)[step.scan]);
            const bool is_lost = step.fault == StepFault::lost;
            if (spots.passes(at) || is_lost) mark_step(painter_, is_lost, at);
        }
    }
}

void MapPainter::corrections(const QPointF& bar_left_end) {
    // The scale is logarithmic, and the same for every drive.
    constexpr float kLeastM = 0.01F;
    constexpr float kDecades = 2;
    const auto colour_at = [](float share) {
        const Rgb rgb = palette_colour(Palette::height, share);
        return QColor(rgb.red, rgb.green, rgb.blue);
    };
    // The largest corrections go on top, so that another pass of the same road does not hide them.
    std::vector<std::size_t> scans(map_.corrections_m.size() - 1);
    std::iota(scans.begin(), scans.end(), 1);
    std::ranges::stable_sort(scans, {}, [&](std::size_t scan) { return map_.corrections_m[scan]; });
    for (const std::size_t scan : scans) {
        const float share =
            std::log10(std::max(map_.corrections_m[scan], kLeastM) / kLeastM) / kDecades;
        painter_.setPen(QPen(colour_at(share), share < 1 ? 3.5 : 6, Qt::SolidLine, Qt::RoundCap));
        painter_.drawLine(camera_.project(map_.queries[scan - 1]),
                          camera_.project(map_.queries[scan]));
    }

    QPointF at = bar_left_end;
    const auto write = [&](const QString& text) {
        painter_.setPen(theme().muted);
        painter_.drawText(at + QPointF(0, 3.5), text);
        at.rx() += painter_.fontMetrics().horizontalAdvance(text) + 6;
    };
    write("step corrected by  1 cm");
    constexpr int kBarPx = 80;
    paint_colour_bar(painter_, at, kBarPx,
                     [](float share) { return palette_colour(Palette::height, share); });
    at.rx() += kBarPx + 6;
    write("1 m or more");
    if (map_.query_steps.empty()) return;
    mark_step(painter_, false, at + QPointF(12, 0));
    at.rx() += 21;
    write("uncertain step");
}

void MapPainter::ground_and_time_axis() {
    std::vector<Eigen::Vector3d> shadow = map_.queries;
    for (Eigen::Vector3d& place : shadow) place.z() = 0;
    polyline(shadow, QPen(theme().border, 1));

    const auto leftmost = std::ranges::min_element(
        shadow, {}, [&](const auto& place) { return camera_.project(place).x(); });
    const auto on_axis = [&](double height) {
        return camera_.project(*leftmost + height * Eigen::Vector3d::UnitZ()) - QPointF(12, 0);
    };
    const QPointF top = on_axis(map_.queries.back().z());
    if (on_axis(0).y() - top.y() < 30) return;
    painter_.setPen(theme().muted);
    painter_.drawLine(on_axis(0), top);
    painter_.drawText(top + QPointF(-12, -7), "scan");
    const double length_px = on_axis(map_.queries.front().z()).y() - top.y();
    for (const double scan :
         ticks_between(0, static_cast<double>(map_.queries.size() - 1), length_px / 30)) {
        const QPointF at = on_axis(map_.queries[static_cast<std::size_t>(scan)].z());
        painter_.drawLine(at, at - QPointF(3, 0));
        painter_.drawText(QRectF(at.x() - 65, at.y() - 6, 60, 12),
                          Qt::AlignRight | Qt::AlignVCenter, tick_text(scan));
    }
}

void MapPainter::loops(const Result& result, Threshold threshold, double marker_px,
                       const std::function<bool(const Loop&)>& is_shown) {
    std::map<Outcome, QList<QLineF>> chords_by_outcome;
    std::map<Consistency, QPolygonF> unconfirmed;
    for (const Loop& loop : result.loops) {
        const Outcome outcome = outcome_of(loop, threshold);
        if (is_shown ? !is_shown(loop) : outcome == Outcome::no_loop) continue;
        const QLineF chord(camera_.project(map_.queries[loop.query]),
                           camera_.project(map_.database[chord_end(loop, outcome)]));
        QList<QLineF>& chords = chords_by_outcome[outcome];
        if (chords.isEmpty() || !covers(chords.constLast(), chord)) chords << chord;
        if (loop.consistency && !loop.is_confirmed() && outcome != Outcome::missed &&
            outcome != Outcome::no_loop)
            unconfirmed[loop.consistency->outcome] << chord.p1();
    }
    for (const auto& [consistency, queries] : unconfirmed) {
        PixelSieve spots(painter_.window());
        for (const QPointF& query : queries) {
            if (spots.passes(query)) halo(painter_, consistency, query, marker_px);
        }
    }
    for (const Outcome outcome : kOutcomesBackToFront) {
        const QList<QLineF>& chords = chords_by_outcome[outcome];
        const OutcomeStyle style = style_of(outcome);
        const bool few = chords.size() <= kMostSmoothChords;
        painter_.setRenderHint(QPainter::Antialiasing, few);
        painter_.setPen(QPen(faded(style.colour, few ? 0.85F : 0.5F), 0, style.line));
        painter_.drawLines(thinned(chords, painter_.window()));
        const MarkerStamp stamp(painter_, outcome, marker_px);
        PixelSieve spots(painter_.window());
        for (const QLineF& chord : chords) {
            if (spots.passes(chord.p1())) stamp(chord.p1());
        }
    }
    painter_.setRenderHint(QPainter::Antialiasing);
}

void MapPainter::arrow(const Pose& T_world_scan, double height, double size_px, const QPen& pen,
                       const QBrush& brush) {
    const Eigen::Vector3d place(T_world_scan(0, 3), T_world_scan(1, 3), height);
    const QLineF ahead(
        camera_.project(place),
        camera_.project(place + Eigen::Vector3d(T_world_scan(0, 0), T_world_scan(1, 0), 0)));
    painter_.setPen(pen);
    painter_.setBrush(brush);
    painter_.drawPolygon(arrow_head(ahead.p1(), ahead.angle(), size_px));
}

void MapPainter::selection(const Inspector& inspector, double arrow_px) {
    const auto& selection = inspector.selection();
    if (!selection || selection->query >= std::ssize(map_.queries)) return;

    const Eigen::Vector3d& query = map_.queries[selection->query];
    const QPen rim(theme().panel, 1);
    const int match = inspector.match().value_or(-1);
    const bool has_match = match >= 0 && match < std::ssize(map_.database);
    if (has_match) {
        painter_.setPen(QPen(theme().text, 1.3));
        painter_.drawLine(camera_.project(query), camera_.project(map_.database[match]));
        arrow(map_.database_poses[match], map_.database[match].z(), arrow_px, rim, theme().match);
    }
    arrow(map_.query_poses[selection->query], query.z(), arrow_px, rim, theme().query);

    const auto& pair = inspector.pair();
    if (!has_match || !pair || pair->query.number != selection->query ||
        pair->match.number != match)
        return;
    if (const auto& estimate = pair->estimate; estimate && map_.is_to_scale) {
        arrow(map_.database_poses[match] * estimate->T_match_query, query.z(), 1.3 * arrow_px,
              QPen(theme().text, 1.3), Qt::NoBrush);
    }
}

void MapPainter::inset(const Inspector& inspector, const QRectF& area) {
    const int match = inspector.match().value_or(-1);
    const ResolvedConfig* config = inspector.session().config();
    if (match < 0 || match >= std::ssize(map_.database) || config == nullptr || !map_.is_to_scale ||
        map_.is_side_by_side)
        return;
    const double radius_m = config->values[kRadius];
    const double radius_px = 0.36 * area.width();
    MapCamera close;
    close.centre_on(map_.database[match], area.center(), radius_px / radius_m);

    painter_.save();
    painter_.setPen(theme().border);
    painter_.setBrush(theme().raised);
    painter_.drawRoundedRect(area, 5, 5);
    painter_.setClipRect(area.adjusted(1, 1, -1, -1));
    painter_.setPen(QPen(theme().muted, 1, Qt::DotLine));
    painter_.drawEllipse(area.center(), radius_px, radius_px);
    MapPainter magnified(painter_, map_, close);
    const QPen path(faded(theme().muted, 0.5F), 1);
    magnified.polyline(map_.queries, path);
    magnified.maps(path);
    magnified.selection(inspector, 9);
    painter_.setPen(theme().muted);
    painter_.drawText(area.adjusted(5, 2, -5, -2), Qt::AlignBottom | Qt::AlignLeft,
                      qformat("{:g} m radius", radius_m));
    painter_.restore();
}

void MapPainter::scale_bar(const QPointF& left_end) {
    const double length_m = round_step(40 / camera_.px_a_metre());
    const QPointF right_end = left_end + QPointF(length_m * camera_.px_a_metre(), 0);
    const QPointF up(0, -3);
    painter_.setPen(theme().muted);
    painter_.drawPolyline(QPolygonF({left_end + up, left_end, right_end, right_end + up}));
    painter_.drawText(right_end + QPointF(5, 2), tick_text(length_m) + " m");
}

std::vector<MapPainter::LegendEntry> MapPainter::legend_entries(bool with_odometry) {
    std::vector<LegendEntry> entries;
    for (const Outcome outcome : {Outcome::true_loop, Outcome::false_loop, Outcome::missed}) {
        entries.emplace_back(style_of(outcome).name.toLower(), [this, outcome](const QPointF& at) {
            MarkerStamp(painter_, outcome, kMapMarkerPx)(at);
        });
    }
    for (const Consistency consistency : {Consistency::rejected, Consistency::ambiguous}) {
        if (!map_.is_to_scale) break;
        entries.emplace_back(
            qt(consistency_name(consistency)),
            [this, consistency](const QPointF& at) { halo(painter_, consistency, at, 2.5); });
    }
    const auto add_shape = [&](const char* name, const QPen& pen, const QBrush& brush,
                               bool is_line) {
        entries.emplace_back(name, [=, this](const QPointF& at) {
            painter_.setPen(pen);
            painter_.setBrush(brush);
            painter_.drawPolygon(is_line ? QPolygonF({at - QPointF(4, 0), at + QPointF(4, 0)})
                                         : arrow_head(at, 0, 5.5));
        });
    };
    if (!theme().is_paper) {
        add_shape("query", Qt::NoPen, theme().query, false);
        add_shape("match", Qt::NoPen, theme().match, false);
        add_shape("estimate", QPen(theme().text, 1), Qt::NoBrush, false);
    }
    if (map_.has_map) add_shape("map", map_drive_pen(), Qt::NoBrush, true);
    if (with_odometry) add_shape("odometry", odometry_pen(), Qt::NoBrush, true);
    for (const bool is_lost : {false, true}) {
        const auto is_of_kind = [&](const UncertainStep& step) {
            return (step.fault == StepFault::lost) == is_lost;
        };
        if (std::ranges::any_of(map_.query_steps, is_of_kind) ||
            std::ranges::any_of(map_.map_steps, is_of_kind))
            entries.emplace_back(
                is_lost ? "lost step" : "uncertain step",
                [=, this](const QPointF& at) { mark_step(painter_, is_lost, at); });
    }
    return entries;
}

double MapPainter::legend(const std::vector<LegendEntry>& entries, const QPointF& left_end,
                          double width_px) {
    QPointF at = left_end;
    for (const auto& [name, symbol] : entries) {
        if (name.isEmpty()) continue;
        const double entry_px = 22 + painter_.fontMetrics().horizontalAdvance(name);
        if (at.x() + entry_px - 8 > left_end.x() + width_px) at = {left_end.x(), at.y() + 14};
        symbol(at + QPointF(4, 0));
        painter_.setPen(theme().muted);
        painter_.drawText(at + QPointF(13, 3.5), name);
        at.rx() += entry_px;
    }
    return at.y();
}

}  // namespace loopscope::ui
