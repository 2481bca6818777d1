#include "ui/views/trajectory/paths_view.h"

#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/trajectory/map_painter.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

PathsView::PathsView(const Corrector& corrector) : corrector_(corrector) {
    setMinimumSize(200, 140);
    offer_png_export(this, "trajectories");
    connect(&corrector, &Corrector::changed, this, qOverload<>(&QWidget::update));
}

void PathsView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().panel);
    const auto& outcome = corrector_.outcome();
    if (!outcome) return;
    const auto with_error = [](const char* name, const std::optional<double>& error_m) {
        return error_m ? qformat("{}: error {:.2f} m", name, *error_m) : QString(name);
    };
    const std::array<std::tuple<const std::vector<Pose>*, QPen, QString>, 3> paths = {{
        {&corrector_.inspector().session().study()->drive().poses, QPen(theme().border, 5),
         "reference"},
        {&outcome->before, QPen(theme().false_loop, 1.4, Qt::DashLine),
         with_error("odometry", outcome->correction.error_before_m)},
        {&outcome->after, QPen(theme().accent, 1.6),
         with_error("corrected", outcome->correction.error_after_m)},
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
        painter.drawText(left + 26, 18, name);
        left += 44 + fontMetrics().horizontalAdvance(name);
    }
    layers.scale_bar({10, height() - 10.0});
}

}  // namespace loopscope::ui
