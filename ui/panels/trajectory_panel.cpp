#include "ui/panels/trajectory_panel.h"

#include "ui/views/trajectory/trajectory_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

QString basis_of(const Study& study, const Result* result) {
    const DrawnPaths paths(study, result);
    if (paths.is_side_by_side) return "side by side  ";
    if (paths.is_estimated) return "estimated  ";
    if (!study.drive().poses.empty() || !paths.is_to_scale) return {};
    return study.drive().has_scan_odometry ? "from the scans  " : "by odometry  ";
}

}  // namespace

TrajectoryPanel::TrajectoryPanel(Inspector& inspector) : Panel("Trajectory") {
    auto* view = new TrajectoryView(inspector);
    set_content(view);

    auto* height =
        make_toggle("Time as height",
                    "A 3-D form in which a revisit passes above the first visit. Drag to turn it.");
    height->setObjectName("timeAsHeight");
    connect(height, &QToolButton::toggled, view, &TrajectoryView::set_time_as_height);
    auto* odometry = make_toggle("Odometry", "Also draw the path as the odometry has it");
    connect(odometry, &QToolButton::toggled, view, &TrajectoryView::set_odometry_shown);
    auto* fit = make_icon_button("fit", "Fit the whole drive in view");
    connect(fit, &QToolButton::clicked, view, &TrajectoryView::fit);
    QLabel* basis = make_label({}, "muted");
    add_control(basis);
    for (QToolButton* control : {height, odometry, fit}) add_control(control);

    const Session* session = &inspector.session();
    connect(session, &Session::result_changed, this, [=] {
        const Drive& drive = session->study()->drive();
        const bool is_estimated = session->result() != nullptr && session->result()->is_estimated();
        odometry->setVisible(!drive.odometry.empty() && (!drive.poses.empty() || is_estimated));
        basis->setText(basis_of(*session->study(), session->result()));
    });
}

}  // namespace loopscope::ui
