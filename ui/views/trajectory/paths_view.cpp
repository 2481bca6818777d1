#include "ui/views/trajectory/paths_view.h"

#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/trajectory/map_painter.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

PathsView::PathsView() {
    setMinimumSize(200, 140);
    offer_png_export(this, "trajectories");
}

void PathsView::show_paths(Paths paths) {
    paths_ = std::move(paths);
    update();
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
    const auto with_error = [](const char* name, const std::optional<double>& error_m) {
        return error_m ? qformat("{}: error {:.2f} m", name, *error_m) : QString(name);
    };
    const std::array<std::tuple<const std::vector<Pose>*, QPen, QString>, 3> paths = {{
        {&paths_->reference, QPen(theme().border, 5), "reference"},
        {&paths_->corrected, QPen(theme().accent, 1.6),
         with_error("corrected", paths_->correction.error_after_m)},
        {&paths_->odometry, QPen(theme().false_loop, 1.4, Qt::DashLine),
         with_error("odometry", paths_->correction.error_before_m)},
    }};
    std::vector<std::vector<Eigen::Vector3d>> lines;
    std::vector<Eigen::Vector3d> all;
    for (const auto& [poses, pen, name] : paths) {
        auto& line = lines.emplace_back();
        for (const Pose& pose : *poses) all.push_back(line.emplace_back(pose.translation()));
    }
    MapCamera camera;
    camera.fit(all, QRectF(rect()).adjusted(18, 38, -18, -28));
    const DriveMap none;
    MapPainter layers(painter, none, camera);
    painter.setRenderHint(QPainter::Antialiasing);
    int left = 10;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        const auto& [poses, pen, name] = paths[i];
        if (poses->empty()) continue;
        layers.polyline(lines[i], pen);
        painter.drawLine(left, 14, left + 20, 14);
        painter.setPen(theme().text);
        painter.drawText(left + 26, 12 + fontMetrics().ascent() / 2, name);
        left += 44 + fontMetrics().horizontalAdvance(name);
    }
    for (const auto& [query, match] : paths_->false_loops) {
        if (paths_->reference.empty()) break;
        layers.polyline({lines[0][query], lines[0][match]}, QPen(theme().missed, 1.6, Qt::DotLine));
        painter.drawText(
            camera.project((2 * lines[0][query] + lines[0][match]) / 3) + QPointF(10, 4),
            paths_->false_loops.size() == 1 ? "false loop" : "");
    }
    layers.scale_bar({10, height() - 10.0});
}

}  // namespace loopscope::ui
