#include "ui/window/workspace_stack.h"

#include "ui/workspaces/compare_workspace.h"

#include "ui/workspaces/tune_workspace.h"

namespace loopscope::ui {
namespace {

QString setting_of(const Workspace& workspace) {
    return workspace.objectName().toLower() + "_layout";
}

}  // namespace

WorkspaceStack::WorkspaceStack(Inspector& inspector, CompareSession& comparison,
                               PoseGraphSession& pose_graph, Tuner& tuner, Tutor& tutor,
                               PairSurvey& survey)
    : inspect_(new InspectWorkspace(inspector)),
      learn_(new LearnWorkspace(tutor)),
      map_(new MapWorkspace(pose_graph)),
      pair_(new PairWorkspace(survey)) {
    auto* compare = new CompareWorkspace(comparison);
    addWidget(inspect_);
    addWidget(compare);
    addWidget(map_);
    auto* tune = new TuneWorkspace(tuner);
    addWidget(tune);
    addWidget(learn_);
    addWidget(pair_);
    // Outside a lesson, the lab follows the scan that the user was looking at.
    const auto follow_selection = [&tutor] {
        if (tutor.step() == nullptr) tutor.lab().visit_selection();
    };
    connect(&inspector.session(), &Session::opened, this, follow_selection);
    connect(&inspector, &Inspector::selection_changed, this, [this, follow_selection, &tutor] {
        if (!is_learning() && tutor.lab().state().values[lab::kWorld] == "drive")
            follow_selection();
    });
    connect(this, &QStackedWidget::currentChanged, this,
            [this, tune, &tuner] { tuner.set_watched(currentWidget() == tune); });
    connect(&tuner, &Tuner::inspection_wanted, this, [this] { setCurrentWidget(inspect_); });
    connect(this, &QStackedWidget::currentChanged, this,
            [this, &pose_graph] { pose_graph.set_watched(currentWidget() == map_); });
    connect(&inspector, &Inspector::hand_alignment_wanted, this, [this] {
        setCurrentWidget(inspect_);
        inspect_->show_hand_alignment();
    });
    connect(this, &QStackedWidget::currentChanged, this,
            [this, compare, &inspector, &comparison, &survey] {
                inspector.set_playing(false);
                comparison.set_watched(currentWidget() == compare || currentWidget() == pair_);
                survey.set_watched(currentWidget() == pair_);
            });
    connect(&comparison, &CompareSession::inspection_wanted, this,
            [this, &inspector, &comparison](int index, const Selection& selection) {
                const CompareSession::Entry entry = comparison.entries().at(index);
                setCurrentWidget(inspect_);
                inspector.session().edit(
                    switched_to(entry.user_config, inspector.session().user_config()),
                    "switch to " + entry.label);
                inspector.select(selection);
            });
}

/// A workspace arranges itself when first shown, so even a hidden one must know its size.
void WorkspaceStack::resizeEvent(QResizeEvent* event) {
    QStackedWidget::resizeEvent(event);
    for (int i = 0; i < count(); ++i) at(i).resize(size());
}

void WorkspaceStack::restore_layouts(const QSettings& settings) const {
    for (int i = 0; i < count(); ++i)
        at(i).remember_layout(settings.value(setting_of(at(i))).toByteArray());
}

void WorkspaceStack::save_layouts(QSettings& settings) const {
    learn_->presentation()->setChecked(false);
    for (int i = 0; i < count(); ++i) settings.setValue(setting_of(at(i)), at(i).layout_state());
}

}  // namespace loopscope::ui
