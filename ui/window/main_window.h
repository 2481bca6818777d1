#pragma once

#include <QMainWindow>

#include "ui/session/checker.h"
#include "ui/session/compare_session.h"
#include "ui/session/method_watcher.h"
#include "ui/session/pair_survey.h"
#include "ui/session/pose_graph_session.h"
#include "ui/session/recovery.h"
#include "ui/session/tuner.h"
#include "ui/session/tutor.h"
#include "ui/window/deploy_commands.h"
#include "ui/window/file_commands.h"

class QStackedWidget;

namespace loopscope::ui {

class Banner;
class Workspace;
class WorkspaceStack;

class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    MainWindow();
    ~MainWindow() override;

    Session& session() { return session_; }
    Inspector& inspector() { return inspector_; }

    FileCommands& files() { return files_; }
    Tutor& tutor() { return tutor_; }
    Tuner& tuner() { return tuner_; }

    /// This shows the false positives of Tune's other drives. It is null until one is clicked.
    MainWindow* other_window() const { return other_window_.get(); }
    CompareSession& comparison() { return comparison_; }
    PoseGraphSession& pose_graph() { return pose_graph_; }

    /// The name may be in any letter case.
    void show_workspace(const QString& name);
    Workspace& workspace() const;

    /// Takes up the size and the arrangement of docks with which the window was last closed.
    void restore_layout();

    /// Nothing is being computed or drawn.
    bool is_settled() const;

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QWidget* make_error_banner();
    QWidget* make_start_page();
    QWidget* make_odometry_page();
    QWidget* make_reference_banner();
    QWidget* make_range_banner();
    void offer_recovery(Banner& banner);
    void show_in_other_window(const Project& project);
    void show_title();
    void show_page();

    Session session_;
    Inspector inspector_{session_};
    CompareSession comparison_{session_};
    PoseGraphSession pose_graph_{inspector_};
    PairSurvey survey_{inspector_, comparison_};
    Tuner tuner_{inspector_};
    LabSession lab_{inspector_};
    Tutor tutor_{lab_};
    Checker checker_{session_};
    MethodWatcher method_watcher_{session_};
    Recovery recovery_{session_};
    FileCommands files_{inspector_, this};
    DeployCommands deploy_{tuner_.validator(), this};
    std::unique_ptr<MainWindow> other_window_;
    QToolBar* tool_bar_ = nullptr;
    QStackedWidget* pages_;
    WorkspaceStack* workspaces_;
};

}  // namespace loopscope::ui
