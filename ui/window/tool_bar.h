#pragma once

#include <QComboBox>
#include <QToolBar>

#include "ui/widgets/controls.h"
#include "ui/window/actions.h"

namespace loopscope::ui {

/// The open drive, the method and preset, and stepping.
class ToolBar : public QToolBar {
    Q_OBJECT

public:
    ToolBar(Session& session, const Actions& actions, WorkspaceStack& workspaces);

private:
    void add_workspace_tabs(WorkspaceStack& workspaces);
    void add_choosers();
    QWidget* make_drive_labels();
    void list_methods();
    void refresh();

    Session& session_;
    ElidedLabel* drive_;
    ElidedLabel* facts_;
    QComboBox* method_;
    QComboBox* preset_;
};

}  // namespace loopscope::ui
