#include "ui/views/trajectory/paths_view.h"

#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/trajectory/map_painter.h"
#include "ui/widgets/figure_dialog.h"

namespace loopscope::ui {
namespace {

struct DrawnLine {
    std::vector<Eigen::Vector3d> places;
    QPen pen;
    QString name;  // A line with no name is left out of the legend.
};

/// Sessions get a line each, so that nothing is drawn from one's end to the other's start.
std::vector<DrawnLine> lines_of(const PathsView::Paths& paths) {
    const auto with_error = [](const char* name, const std::optional<double>& error_m) {
        return error_m ? qformat("{}: ATE {:.2f} m", name, *error_m) : QString(name);
    };
    std::vector<DrawnLine> lines;
    const auto add = [&](std::span<const Pose> poses, const QPen& pen, const QString& name) {
        if (poses.empty()) return;
        lines.push_back({{}, pen, name});
        for (const Pose& pose : poses) lines.back().places.emplace_back(pose.translation());
    };
    const bool has_sessions = paths.starts.size() > 2;
    const auto add_each = [&](std::span<const Pose> poses, QPen pen, const QString& name,
                              bool is_coloured) {
        if (!has_sessions) return add(poses, pen, name);
        // A merged cloud was not driven.
        for (std::size_t i = paths.correction.cloud_poses > 0 ? 1 : 0;
             !poses.empty() && i + 1 < paths.starts.size(); ++i) {
            if (is_coloured) pen.setColor(paths.colours[i]);
            add(poses.subspan(paths.starts[i], paths.starts[i + 1] - paths.starts[i]), pen,
                i + 2 == paths.starts.size() ? name : QString());
        }
    };
    add_each(paths.reference, QPen(theme().border, 5), "reference", false);
    add_each(paths.corrected, QPen(theme().accent, 1.6),
             with_error("corrected", paths.correction.error_after_m), true);
    add_each(paths.odometry, QPen(theme().false_loop, 1.4, Qt::DashLine),
             with_error("odometry", paths.correction.error_before_m), false);
    return lines;
}

/// Returns the height that the legend takes.
int paint_key(QPainter& painter, const std::vector<DrawnLine>& lines, int width_px) {
    const QFontMetrics metrics = painter.fontMetrics();
    QPoint at(10, 14);
    for (const DrawnLine& line : lines) {
        if (line.name.isEmpty()) continue;
        const int entry_px = 26 + metrics.horizontalAdvance(line.name);
        if (at.x() + entry_px > width_px) at = {10, at.y() + metrics.height()};
        painter.setPen(line.pen);
        painter.drawLine(at, at + QPoint(20, 0));
        painter.setPen(theme().text);
        painter.drawText(at + QPoint(26, metrics.ascent() / 2 - 2), line.name);
        at.rx() += entry_px + 18;
    }
    return at.y() + 8;
}

}  // namespace

PathsView::PathsView() : FigureView("Trajectories") {
    setMinimumSize(200, 140);
    offer_figure_export(this);
}

void PathsView::show_paths(Paths paths) {
    paths_ = std::move(paths);
    update();
}

FigureText PathsView::figure_text() const {
    FigureText text = FigureView::figure_text();
    if (!paths_ || paths_->odometry.empty()) return text;
    for (const DrawnLine& line : lines_of(*paths_)) {
        if (!line.name.isEmpty()) text.series << line.name;
    }
    return text;
}

void PathsView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().panel);
    if (!paths_) return;
    if (paths_->odometry.empty()) {
        painter.setPen(theme().muted);
        painter.drawText(rect(), Qt::AlignCenter,
                         "This drive has no odometry of its own to correct.");
        return;
    }
    std::vector<DrawnLine> lines = lines_of(*paths_);
    const QStringList names = series_names();
    for (int named = 0; DrawnLine & line : lines) {
        if (!line.name.isEmpty()) line.name = names.value(named++);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    const int legend_px = paint_key(painter, lines, width());
    std::vector<Eigen::Vector3d> all;
    for (const DrawnLine& line : lines)
        all.insert(all.end(), line.places.begin(), line.places.end());
    MapCamera camera;
    camera.fit(all, QRectF(rect()).adjusted(18, legend_px + 16, -18, -28));
    const DriveMap none;
    MapPainter layers(painter, none, camera);
    for (const DrawnLine& line : lines) layers.polyline(line.places, line.pen);
    for (const auto& [query, match] : paths_->false_loops) {
        if (paths_->reference.empty()) break;
        const Eigen::Vector3d from = paths_->reference[query].translation();
        const Eigen::Vector3d to = paths_->reference[match].translation();
        layers.polyline({from, to}, QPen(theme().missed, 1.6, Qt::DotLine));
        painter.drawText(camera.project((2 * from + to) / 3) + QPointF(10, 4),
                         paths_->false_loops.size() == 1 ? "false positive" : "");
    }
    layers.scale_bar({10, height() - 10.0});
}

}  // namespace loopscope::ui
