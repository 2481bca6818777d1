#pragma once

#include <QMainWindow>
#include <QMenu>

#include "ui/window/file_commands.h"

#include "ui/widgets/reasoned_menu.h"
#include "ui/window/deploy_commands.h"
#include "ui/window/status_bar.h"
#include "ui/window/workspace_stack.h"

namespace loopscope::ui {

/// Builds the menu bar, and keeps its actions enabled only while they can act. A disabled one says
/// why. The tool bar shows some of the same actions.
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
    using Reason = ReasonedMenu::Reason;

    ReasonedMenu* add_menu(const QString& title);
    static QAction* add(ReasonedMenu* menu, const QString& text, const QKeySequence& keys,
                        const std::function<void()>& run, const Reason& why_not = {});
    void add_opening(ReasonedMenu* menu, FileCommands& files, StatusBar& status_bar);
    void add_file_menu(FileCommands& files, StatusBar& status_bar);
    void add_edit_menu(StatusBar& jobs);
    void add_sessions_menu(FileCommands& files);
    void add_deploy_menu(DeployCommands& deploy);
    void add_go_menu();
    void add_view_menu();
    void add_help_menu();
    void show_manual(const QString& page);
    void refresh();

    QMainWindow& window_;
    Inspector& inspector_;
    Session& session_;
    WorkspaceStack& workspaces_;
    Reason needs_drive_;
    Reason needs_loops_;  // They must be in view, to be stepped through or labelled.
    std::vector<ReasonedMenu*> menus_;
};

}  // namespace loopscope::ui
