#include "ui/workspaces/inspect_workspace.h"

#include "ui/panels/descriptors_panel.h"
#include "ui/panels/loops_panel.h"
#include "ui/panels/parameters_panel.h"
#include "ui/panels/scores_panel.h"
#include "ui/panels/trajectory_panel.h"
#include "ui/panels/verdict_panel.h"
#include "ui/style/text.h"

namespace loopscope::ui {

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
}

void InspectWorkspace::arrange() {
    splitDockWidget(loops_, trajectory_, Qt::Horizontal);
    splitDockWidget(trajectory_, parameters_, Qt::Horizontal);
    splitDockWidget(loops_, verdict_, Qt::Vertical);
    splitDockWidget(trajectory_, descriptors_, Qt::Vertical);
    splitDockWidget(descriptors_, scores_, Qt::Vertical);
    splitDockWidget(trajectory_, alignment_, Qt::Horizontal);
}

void InspectWorkspace::size_panels() {
    const bool roomy = width() >= 1700;
    const int left = 340;
    const int right = roomy ? 326 : 302;
    const int middle = width() - left - right - 20;
    resizeDocks({loops_, descriptors_, parameters_}, {left, middle, right}, Qt::Horizontal);
    resizeDocks({trajectory_, alignment_}, {middle / 2, middle / 2}, Qt::Horizontal);
    const int verdict = std::min(460, height() * 52 / 100);
    resizeDocks({loops_, verdict_}, {height() - verdict, verdict}, Qt::Vertical);
    const int scores = roomy ? 196 : 184;
    const int upper = (height() - scores) * (roomy ? 42 : 48) / 100;
    resizeDocks({trajectory_, descriptors_, scores_}, {upper, height() - scores - upper, scores},
                Qt::Vertical);
}

void InspectWorkspace::show_hand_alignment() {
    toggle_maximised(nullptr);  // This ends any other panel's turn.
    toggle_maximised(alignment_);
    alignment_->show();
    cloud_view().set_alignment(Alignment::by_hand);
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
