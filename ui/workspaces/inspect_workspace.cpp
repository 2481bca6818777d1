#include "ui/workspaces/inspect_workspace.h"

#include <QHideEvent>

#include "ui/panels/descriptors_panel.h"
#include "ui/panels/loops_panel.h"
#include "ui/panels/parameters_panel.h"
#include "ui/panels/scores_panel.h"
#include "ui/panels/trajectory_panel.h"
#include "ui/panels/verdict_panel.h"
#include "ui/style/text.h"

namespace loopscope::ui {

constexpr int kMinHandWidthPx = 380;  // The controls for aligning by hand need this much.

InspectWorkspace::InspectWorkspace(Inspector& inspector)
    : Workspace("Inspect"),
      inspector_(inspector),
      loops_(add_panel<LoopsPanel>(inspector)),
      verdict_(add_panel<VerdictPanel>(inspector)),
      trajectory_(add_panel<TrajectoryPanel>(inspector)),
      alignment_(add_panel<AlignmentPanel>(inspector)),
      descriptors_(add_panel<DescriptorsPanel>(inspector)),
      scores_(add_panel<ScoresPanel>(inspector)),
      parameters_(add_panel<ParametersPanel>(inspector.session())) {
    reset_layout();

    const Session* session = &inspector.session();
    for (const auto changed :
         {&Session::result_changed, &Session::config_changed, &Session::activity_changed}) {
        connect(session, changed, this, &InspectWorkspace::show_state);
    }
    connect(&inspector, &Inspector::pair_changed, this, &InspectWorkspace::show_state);
    connect(&inspector, &Inspector::activity_changed, this, &InspectWorkspace::show_state);
    connect(&cloud_view(), &CloudView::alignment_changed, this, [this] {
        if (!cloud_view().is_by_hand()) return end_hand_alignment();
        if (!edits_before_hand_ && alignment_->width() < kMinHandWidthPx) show_hand_alignment();
    });
    connect(session, &Session::config_changed, this, [this, session] {
        if (edits_before_hand_ && !session->user_config().has_edits_of(*edits_before_hand_))
            end_hand_alignment();
    });
}

void InspectWorkspace::arrange() {
    splitDockWidget(loops_, trajectory_, Qt::Horizontal);
    splitDockWidget(trajectory_, parameters_, Qt::Horizontal);
    splitDockWidget(loops_, verdict_, Qt::Vertical);
    splitDockWidget(trajectory_, descriptors_, Qt::Vertical);
    splitDockWidget(parameters_, scores_, Qt::Vertical);
    splitDockWidget(trajectory_, alignment_, Qt::Horizontal);
}

void InspectWorkspace::size_panels() {
    const bool roomy = width() >= 1700;
    const int left = 340;
    const int right = roomy ? 420 : 310;
    const int middle = width() - left - right - 20;
    resizeDocks({loops_, descriptors_, parameters_}, {left, middle, right}, Qt::Horizontal);
    resizeDocks({trajectory_, alignment_}, {middle / 2, middle / 2}, Qt::Horizontal);
    const int verdict = std::min(400, height() * 46 / 100);
    resizeDocks({loops_, verdict_}, {height() - verdict, verdict}, Qt::Vertical);
    const int upper = height() * 42 / 100;
    resizeDocks({trajectory_, descriptors_}, {upper, height() - upper}, Qt::Vertical);
    resizeDocks({parameters_, scores_}, {upper, height() - upper}, Qt::Vertical);
}

void InspectWorkspace::show_hand_alignment() {
    toggle_maximised(nullptr);  // This ends any other panel's turn.
    toggle_maximised(alignment_);
    alignment_->show();
    edits_before_hand_ = inspector_.session().user_config();
    cloud_view().set_alignment(Alignment::by_hand);
}

void InspectWorkspace::end_hand_alignment() {
    if (!std::exchange(edits_before_hand_, std::nullopt)) return;
    toggle_maximised(nullptr);
    if (cloud_view().is_by_hand() && alignment_->width() < kMinHandWidthPx)
        cloud_view().set_alignment(Alignment::estimated);
}

void InspectWorkspace::hideEvent(QHideEvent* event) {
    if (!event->spontaneous()) end_hand_alignment();
}

QString InspectWorkspace::why_no_result() const {
    const Session& session = inspector_.session();
    if (session.is_busy()) return "Looking for loop closures…";
    if (!session.failure().isEmpty())
        return "No loops were found, because the run failed: see the message above.";
    return "The run was cancelled. Resume it with F5.";
}

void InspectWorkspace::show_state() {
    const Session& session = inspector_.session();
    if (!session.study()) return;
    const bool has_result = session.result() != nullptr;
    for (Panel* panel : {loops_, scores_})
        panel->set_notice(has_result ? QString() : why_no_result());
    if (has_result && !session.result()->has_figures())
        scores_->set_notice(qt(session.result()->why_no_figures));
    for (Panel* panel : {loops_, verdict_, trajectory_, scores_})
        panel->set_stale(session.result_is_stale());

    QString why_no_pair = inspector_.notice();
    if (why_no_pair.isEmpty()) {
        why_no_pair = inspector_.is_busy() ? "Comparing the pair…"
                      : session.is_busy()
                          ? why_no_result()
                          : "Pick a loop, or type two scan numbers in the Verdict panel.";
    }
    for (Panel* panel : {static_cast<Panel*>(alignment_), descriptors_}) {
        panel->set_notice(inspector_.pair() ? QString() : why_no_pair);
        panel->set_stale(inspector_.is_busy());
    }
}

}  // namespace loopscope::ui
