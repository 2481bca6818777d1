#pragma once

#include <QSettings>
#include <QStackedWidget>

#include "ui/session/compare_session.h"
#include "ui/session/pose_graph_session.h"
#include "ui/session/tuner.h"
#include "ui/workspaces/inspect_workspace.h"
#include "ui/workspaces/learn_workspace.h"
#include "ui/workspaces/map_workspace.h"
#include "ui/workspaces/pair_workspace.h"

namespace loopscope::ui {

/// The workspaces, one in view at a time, and the ways from one to another.
class WorkspaceStack : public QStackedWidget {
    Q_OBJECT

public:
    WorkspaceStack(Inspector& inspector, CompareSession& comparison, PoseGraphSession& pose_graph,
                   Tuner& tuner, Tutor& tutor, PairSurvey& survey);

    Workspace& at(int index) const { return *static_cast<Workspace*>(widget(index)); }
    Workspace& current() const { return at(currentIndex()); }
    InspectWorkspace& inspect() const { return *inspect_; }
    LearnWorkspace& learn() const { return *learn_; }
    MapWorkspace& map() const { return *map_; }
    bool is_learning() const { return currentWidget() == learn_; }
    bool is_inspecting() const { return currentWidget() == inspect_; }

    /// The workspace in view shows the selected pair in full.
    bool shows_pair() const { return is_inspecting() || currentWidget() == pair_; }

    void restore_layouts(const QSettings& settings) const;
    void save_layouts(QSettings& settings) const;

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    InspectWorkspace* inspect_;
    LearnWorkspace* learn_;
    MapWorkspace* map_;
    PairWorkspace* pair_;
};

}  // namespace loopscope::ui
