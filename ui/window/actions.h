#pragma once

#include <QMainWindow>
#include <QMenu>

#include "ui/window/file_commands.h"

#include "ui/window/deploy_commands.h"
#include "ui/window/status_bar.h"
#include "ui/window/workspace_stack.h"

namespace loopscope::ui {

/// Builds the menu bar, and keeps its actions enabled only while they can act. The tool bar shows
/// some of the same actions.
class Actions : public QObject {
    Q_OBJECT

public:
    Actions(QMainWindow& window, Inspector& inspector, FileCommands& files, DeployCommands& deploy,
            WorkspaceStack& workspaces, StatusBar& jobs);

    QMenu* open_menu = nullptr;
    QAction* save = nullptr;
    QAction* undo = nullptr;
    QAction* redo = nullptr;
    QAction* previous = nullptr;
    QAction* play = nullptr;
    QAction* next = nullptr;
    QAction* next_false = nullptr;
    QAction* next_missed = nullptr;

private:
    using Check = std::function<bool()>;

    QAction* add(QMenu* menu, const QString& text, const QKeySequence& keys,
                 const std::function<void()>& run, const Check& is_possible = {});
    void add_file_menu(FileCommands& files, StatusBar& status_bar);
    void add_edit_menu(StatusBar& jobs);
    void add_deploy_menu(DeployCommands& deploy);
    void add_go_menu();
    void add_view_menu();
    void add_help_menu();
    void refresh();

    QMainWindow& window_;
    Inspector& inspector_;
    Session& session_;
    WorkspaceStack& workspaces_;
    Check has_drive_;
    Check is_inspecting_;  // with a result to step through
    std::vector<std::pair<QAction*, Check>> checks_;
};

}  // namespace loopscope::ui
