#include "ui/window/actions.h"

#include <QApplication>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>
#include <QWidgetAction>

#include "ui/help/manual_window.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/saving.h"
#include "ui/window/recent.h"

namespace loopscope::ui {
namespace {

QString unless(bool is_possible, const char* reason) {
    return is_possible ? QString() : QString(reason);
}

}  // namespace

Actions::Actions(QMainWindow& window, Inspector& inspector, FileCommands& files,
                 DeployCommands& deploy, WorkspaceStack& workspaces, StatusBar& jobs)
    : QObject(&window),
      window_(window),
      inspector_(inspector),
      session_(inspector.session()),
      workspaces_(workspaces),
      needs_drive_([this] { return unless(session_.study() != nullptr, "No drive is open."); }),
      needs_loops_([this] {
          if (session_.result() == nullptr) return QString("There are no loops yet.");
          return unless(workspaces_.shows_pair(), "This works in Inspect and in Pair.");
      }) {
    add_file_menu(files, jobs);
    add_edit_menu(jobs);
    add_sessions_menu(files);
    add_go_menu();
    add_view_menu();
    add_deploy_menu(deploy);
    add_help_menu();
    connect(&session_, &Session::result_changed, this, &Actions::refresh);
    connect(&jobs, &StatusBar::changed, this, &Actions::refresh);
    connect(&workspaces, &WorkspaceStack::currentChanged, this, &Actions::refresh);
    refresh();
}

ReasonedMenu* Actions::add_menu(const QString& title) {
    window_.menuBar()->addMenu(menus_.emplace_back(new ReasonedMenu(title, &window_)));
    return menus_.back();
}

QAction* Actions::add(ReasonedMenu* menu, const QString& text, const QKeySequence& keys,
                      const std::function<void()>& run, const Reason& why_not) {
    QAction* action = menu->add(text, run);
    action->setShortcut(keys);
    if (!keys.isEmpty())
        action->setToolTip(action->toolTip() + " (" + keys.toString(QKeySequence::NativeText) +
                           ")");
    if (why_not) menu->add_reason(action, why_not);
    return action;
}

void Actions::refresh() {
    for (ReasonedMenu* menu : menus_) menu->refresh();
}

void Actions::add_opening(ReasonedMenu* menu, FileCommands& files, StatusBar& status_bar) {
    add(menu, "&Open a drive…", QKeySequence::Open, [&] { files.choose_drive(); });
    add(menu, "Open a &project…", QKeySequence("Ctrl+Shift+O"), [&] { files.choose_project(); });
    QMenu* recent = menu->addMenu("Open &recent");
    connect(recent, &QMenu::aboutToShow, this, [this, recent, &files] {
        recent->clear();
        for (const QString& path : recent_paths()) {
            recent->addAction(plain_caption(path), this,
                              [&files, path] { files.open_recent(path); });
        }
        if (recent->isEmpty()) recent->addAction("Nothing yet")->setEnabled(false);
    });
    ReasonedMenu* samples = menus_.emplace_back(new ReasonedMenu("Open a sa&mple", menu));
    menu->addMenu(samples);
    const auto add_sample = [&](const QString& text, std::string_view drive,
                                const std::vector<std::string_view>& maps) {
        add(samples, text, {},
            [&files, drive, maps] { files.open_sample_against_maps(drive, maps); });
    };
    add_sample("The town", kSampleName, {});
    add_sample("The town in winter, against summer", kWinterSampleName, {kSampleName});
    add_sample("A second session, against the first", kSecondSessionSampleName, {kSampleName});
    add_sample("Three sessions", kSecondSessionSampleName, {kSampleName, kWinterSampleName});
    add_sample("A 2-D LiDAR", kPlanarSampleName, {});
    add_sample("Stereo", kStereoSampleName, {});
    add_sample("Stereo in winter, against summer", kStereoWinterSampleName, {kStereoSampleName});
    menu->addSeparator();
    add(
        menu, "Change &how the drive is read…", {}, [&] { files.change_reading(); }, needs_drive_);
    add(
        menu, "&Check the data…", {}, [&] { status_bar.show_check(); }, needs_drive_);
    add(
        menu, "Choose the &trajectory…", {}, [&] { files.choose_trajectory(); }, needs_drive_);
    add(
        menu, "Audit a SLAM system's &loops…", {}, [&] { files.choose_loops(); },
        [this] {
            return !session_.project().maps.empty()
                       ? "An audit is of one drive. Remove the other sessions first."
                       : needs_drive_();
        });
    add(
        menu, "End the audit", {}, [this] { session_.reset_parameter(kAuditFile); },
        [this] {
            return unless(session_.config() != nullptr && session_.config()->is_audit(),
                          "No audit is under way.");
        });
}

void Actions::add_file_menu(FileCommands& files, StatusBar& status_bar) {
    ReasonedMenu* menu = add_menu("&File");
    add_opening(menu, files, status_bar);
    open_menu = new QMenu(&window_);
    open_menu->setToolTipsVisible(true);
    open_menu->addActions(menu->actions());

    menu->addSeparator();
    add(menu, "&New method…", {}, [&] { files.methods().make_method(); });
    add(menu, "Open a metho&d…", {}, [&] { files.methods().choose_method(); });
    add(menu, "Choose the P&ython interpreter…", {}, [&] { files.methods().choose_interpreter(); });
    menu->addSeparator();
    save = add(
        menu, "&Save the project", QKeySequence::Save, [&] { files.save_project(); }, needs_drive_);
    save->setIcon(icon("save"));
    add(
        menu, "Save the project &as…", QKeySequence("Ctrl+Shift+S"),
        [&] { files.save_project_as(); }, needs_drive_);
    add(
        menu, "Load parameters…", {}, [&] { files.choose_parameters(); }, needs_drive_);
    add(
        menu, "Save parameters…", {}, [&] { files.save_parameters(); }, needs_drive_);
    add(
        menu, "&Export matches as CSV…", {}, [&] { files.export_matches(); },
        [this] {
            return unless(
                session_.result() != nullptr && !session_.is_busy() && !session_.is_incomplete(),
                "This needs a complete run.");
        });
    add(menu, "Save the window as PNG…", {}, [this] {
        save_with_dialog(&window_, "loopscope.png",
                         [this](const auto& file) { save_png(window_, file); });
    });
    menu->addSeparator();
    add(menu, "&Quit", QKeySequence("Ctrl+Q"), [this] { window_.close(); });
}

void Actions::add_edit_menu(StatusBar& jobs) {
    ReasonedMenu* menu = add_menu("&Edit");
    undo = session_.undo_stack().createUndoAction(this);
    undo->setShortcut(QKeySequence::Undo);
    undo->setIcon(icon("undo"));
    redo = session_.undo_stack().createRedoAction(this);
    redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
    redo->setIcon(icon("redo"));
    menu->addActions({undo, redo});
    menu->addSeparator();
    add(
        menu, "Label the pair &true", Qt::Key_Y, [this] { inspector_.label(true); }, needs_loops_);
    add(
        menu, "Label the pair &false", Qt::Key_N, [this] { inspector_.label(false); },
        needs_loops_);
    add(
        menu, "Remove its label", Qt::Key_U, [this] { inspector_.label(std::nullopt); },
        needs_loops_);
    menu->addSeparator();
    add(
        menu, "&Cancel the run", Qt::Key_Escape, [&jobs] { jobs.cancel(); },
        [&jobs] { return unless(jobs.is_busy(), "Nothing is running."); });
    add(
        menu, "&Resume the run", Qt::Key_F5, [&jobs] { jobs.resume(); },
        [&jobs] { return unless(jobs.can_resume(), "No run was cancelled."); });
}

void Actions::add_sessions_menu(FileCommands& files) {
    ReasonedMenu* menu = add_menu("&Sessions");
    add(
        menu, "&Add a session to merge…", {}, [&] { files.choose_session(); }, needs_drive_);
    add(
        menu, "Place the drive in a merged &cloud…", {}, [&] { files.choose_cloud(); },
        needs_drive_);
    add(menu, "&Locate a scan…", {}, [&] { files.choose_scan_to_locate(); });
}

void Actions::add_deploy_menu(DeployCommands& deploy) {
    ReasonedMenu* menu = add_menu("&Deploy");
    QLabel* summary = make_label({}, "muted");
    summary->setObjectName("deploySummary");
    summary->setWordWrap(true);
    summary->setFixedWidth(380);
    summary->setContentsMargins(10, 4, 10, 4);
    auto* heading = new QWidgetAction(menu);
    heading->setDefaultWidget(summary);
    menu->addAction(heading);
    menu->addSeparator();
    connect(menu, &QMenu::aboutToShow, this, [summary, heading, &deploy] {
        summary->setText(deploy.summary());
        summary->setFixedHeight(summary->heightForWidth(summary->width()));
        heading->setText(summary->text());  // A changed action makes the menu measure itself again.
    });
    const Reason why_not = [&] { return deploy.why_not(); };
    add(
        menu, "Export the resolved &parameters…", {}, [&] { deploy.export_parameters(); }, why_not);
    for (const SlamSystem& system : kSlamSystems)
        add(
            menu, qformat("Export for {}…", system.title), {}, [&] { deploy.export_for(system); },
            [&, this] {
                if (!deploy.why_not().isEmpty()) return deploy.why_not();
                return runs_method_of(system, *session_.config())
                           ? QString()
                           : qformat("{} does not run {}.", system.title,
                                     session_.config()->method->title);
            });
    add(
        menu, "Write a &report…", QKeySequence("Ctrl+R"), [&] { deploy.export_report(); }, why_not);
}

void Actions::add_go_menu() {
    ReasonedMenu* menu = add_menu("&Go");
    const auto add_steps = [&](const QString& noun, const char* on, const char* back,
                               std::optional<Outcome> outcome) {
        QAction* forward = add(
            menu, "Next " + noun, QKeySequence(on), [=, this] { inspector_.step(+1, outcome); },
            needs_loops_);
        QAction* backward = add(
            menu, "Previous " + noun, QKeySequence(back),
            [=, this] { inspector_.step(-1, outcome); }, needs_loops_);
        menu->addSeparator();
        return std::pair(forward, backward);
    };
    std::tie(next, previous) = add_steps("keyframe", "Right", "Left", std::nullopt);
    next->setIcon(icon("next"));
    previous->setIcon(icon("previous"));
    next_false = add_steps("false positive", "F", "Shift+F", Outcome::false_loop).first;
    next_missed = add_steps("miss", "M", "Shift+M", Outcome::missed).first;
    add_steps("true positive", "T", "Shift+T", Outcome::true_loop);

    play = add(
        menu, "Play or pause the drive", Qt::Key_Space,
        [this] { inspector_.set_playing(!inspector_.is_playing()); }, needs_loops_);
    play->setIcon(icon("play"));
    connect(&inspector_, &Inspector::playing_changed, this,
            [this] { play->setIcon(icon(inspector_.is_playing() ? "pause" : "play")); });
}

void Actions::add_view_menu() {
    ReasonedMenu* menu = add_menu("&View");
    for (int i = 0; i < workspaces_.count(); ++i) {
        add(
            menu, workspaces_.at(i).objectName(),
            QKeyCombination(Qt::ControlModifier, static_cast<Qt::Key>(Qt::Key_1 + i)),
            [this, i] { workspaces_.setCurrentIndex(i); },
            &workspaces_.at(i) == &workspaces_.learn() ? Reason() : needs_drive_);
    }
    menu->addAction(workspaces_.learn().presentation());
    menu->add_reason(workspaces_.learn().presentation(),
                     [this] { return unless(workspaces_.is_learning(), "This works in Learn."); });
    const Reason needs_panels = [this] {
        return workspaces_.is_learning() ? QString() : needs_drive_();
    };
    menu->addSeparator();
    const std::array alignments = {"Raw alignment", "Estimated alignment", "Refined alignment",
                                   "Reference alignment", "Align by hand"};
    for (int i = 0; i < std::ssize(alignments); ++i) {
        add(
            menu, alignments[i], Qt::Key_1 + i,
            [this, i] {
                workspaces_.inspect().cloud_view().set_alignment(static_cast<Alignment>(i));
            },
            [this] {
                return workspaces_.is_inspecting() ? needs_drive_() : "This works in Inspect.";
            });
    }
    menu->addSeparator();
    QMenu* panels = menu->addMenu("&Panels");
    menu->add_reason(panels->menuAction(), needs_panels);
    connect(panels, &QMenu::aboutToShow, this, [this, panels] {
        panels->clear();
        for (Panel* panel : workspaces_.current().panels())
            panels->addAction(panel->toggleViewAction());
    });
    add(
        menu, "&Maximise the panel in focus, or go back", QKeySequence("Ctrl+M"),
        [this] {
            Workspace& workspace = workspaces_.current();
            if (workspace.panel_in_focus() == nullptr)
                emit inspector_.readout("Click a panel first, or double-click its title.");
            workspace.toggle_maximised(workspace.panel_in_focus());
        },
        needs_panels);
    add(
        menu, "Reset the &layout", {}, [this] { workspaces_.current().reset_layout(); },
        needs_panels);
    menu->addSeparator();
    QAction* dark = add(menu, "&Dark theme", QKeySequence("Ctrl+D"), [] {
        apply_theme(!theme().is_dark);
        QSettings().setValue("dark_theme", theme().is_dark);
    });
    dark->setCheckable(true);
    dark->setChecked(theme().is_dark);
}

void Actions::show_manual(const QString& page) {
    auto* manual = window_.findChild<ManualWindow*>();
    if (manual == nullptr) manual = new ManualWindow(&window_);
    manual->show_page(page);
}

void Actions::add_help_menu() {
    ReasonedMenu* menu = add_menu("&Help");
    add(menu, "Help on this &panel", QKeySequence::HelpContents, [this] {
        const Workspace& workspace = workspaces_.current();
        const Panel* panel = workspace.panel_in_focus();
        show_manual(workspace.isVisible()
                        ? manual_page_for(workspace.objectName(),
                                          panel != nullptr ? panel->objectName() : QString(),
                                          session_.user_config().method)
                        : "get-started.md");
    });
    add(menu, "&Manual", {}, [this] { show_manual("README.md"); });
    add(menu, "&Glossary", {}, [this] { show_manual("glossary.md"); });
    add(menu, "&Keys", {}, [this] { show_manual("window.md#keys"); });
    add(menu, "&About Loopscope", {}, [this] {
        QMessageBox::about(
            &window_, "About Loopscope",
            "<b>Loopscope " + QApplication::applicationVersion() +
                "</b>"
                "<p>A workbench for LiDAR place recognition.</p>"
                "<p>It links FFTW and QCustomPlot, so it may be distributed only under the GNU "
                "GPL, version 3. The manual lists all the licences.</p>");
    });
}

}  // namespace loopscope::ui
