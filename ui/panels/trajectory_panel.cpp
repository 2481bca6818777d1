#include "ui/panels/trajectory_panel.h"

#include <QVBoxLayout>

#include "ui/style/text.h"
#include "ui/views/trajectory/trajectory_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

QString basis_of(const Study& study, const Result* result) {
    const DrawnPaths paths(study, result);
    if (paths.is_side_by_side) return "side by side  ";
    if (paths.is_estimated) return "estimated  ";
    if (!study.drive().ground_truth.empty() || !paths.is_to_scale) return {};
    return study.drive().has_scan_odometry ? "from the scans  " : "by odometry  ";
}

}  // namespace

TrajectoryPanel::TrajectoryPanel(Inspector& inspector) : Panel("Trajectory") {
    auto* view = new TrajectoryView(inspector);
    QLabel* summary = make_label({}, "muted");
    summary->setObjectName("odometrySummary");
    summary->setWordWrap(true);
    summary->setContentsMargins(8, 2, 8, 4);
    summary->hide();
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(0);
    column->addWidget(view, 1);
    column->addWidget(summary);
    set_content(content);

    auto* height = make_toggle(
        "3-D", "Time as height, so that a revisit passes above the first visit. Drag to turn it.");
    height->setObjectName("timeAsHeight");
    connect(height, &QToolButton::toggled, view, &TrajectoryView::set_time_as_height);
    auto* odometry = make_toggle("Odometry", "Also draw the path as the odometry has it");
    connect(odometry, &QToolButton::toggled, view, &TrajectoryView::set_odometry_shown);
    auto* corrections = make_toggle(
        "Corrections", "Colour the path by how far the scans corrected each step of the odometry");
    corrections->setObjectName("showCorrections");
    connect(corrections, &QToolButton::toggled, view, &TrajectoryView::set_corrections_shown);
    auto* fit = make_icon_button("fit", "Fit the whole drive in view");
    connect(fit, &QToolButton::clicked, view, &TrajectoryView::fit);
    QLabel* basis = make_label({}, "muted");
    add_control(basis);
    for (QToolButton* control : {height, odometry, corrections, fit}) add_control(control);

    const Session* session = &inspector.session();
    const auto follow_result = [=] {
        const Drive& drive = session->study()->drive();
        const Result* result = session->result();
        basis->setText(basis_of(*session->study(), result));
        // An early result of a new run has no odometry yet, and the last one's still holds.
        if (result != nullptr && result->check_pending && !result->odometry &&
            !corrections->isHidden())
            return;
        const ScanOdometry* own =
            result != nullptr && result->odometry ? &result->odometry->sessions.back() : nullptr;
        const bool is_given = own != nullptr && !own->report.given.empty();
        const bool is_corrected = is_given && own->is_matched;
        odometry->setVisible(!drive.odometry.empty() &&
                             (!drive.ground_truth.empty() || is_corrected ||
                              (result != nullptr && result->is_estimated())));
        corrections->setVisible(is_corrected);
        summary->setText(is_given ? qt(own->report.summary) : QString());
        summary->setVisible(is_given && (own->report.has_faults || result->is_provisional ||
                                         corrections->isChecked()));
    };
    connect(session, &Session::result_changed, this, follow_result);
    connect(corrections, &QToolButton::toggled, this, follow_result);
}

}  // namespace loopscope::ui
