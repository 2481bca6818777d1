#include "ui/panels/trajectory_panel.h"

#include "ui/views/trajectory/trajectory_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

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
    for (QToolButton* control : {height, odometry, fit}) add_control(control);

    const Session* session = &inspector.session();
    connect(session, &Session::opened, this, [=] {
        odometry->setVisible(!session->study()->drive().odometry.empty() &&
                             !session->study()->drive().poses.empty());
    });
}

}  // namespace loopscope::ui
