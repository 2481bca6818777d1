#include "ui/window/actions.h"

#include <QApplication>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>

#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {
namespace {

constexpr const char* kMouseHelp = R"(<table cellspacing=5>
<tr><td><b>Trajectory</b></td><td>Click a marker or chord to inspect it; Shift-click to pick the match by hand.<br>
Drag to pan, scroll to zoom. With time as height, drag to turn and Shift-drag to pan.</td></tr>
<tr><td><b>Alignment</b></td><td>Drag to orbit, right-drag or Shift-drag to pan, scroll to zoom.</td></tr>
<tr><td><b>Descriptors</b></td><td>Hover for values; a cell that stands for a place lights its points in 3-D.<br>
Scroll to zoom, drag to pan, double-click to show all.</td></tr>
<tr><td><b>Scores</b></td><td>Drag the threshold in any of the three plots; click a point to inspect it.</td></tr>
<tr><td><b>Lab</b></td><td>Drag on the map to place the second sensor, and drag its handle to turn it.<br>
Page Down and Page Up go through a lesson; S makes the change that a step asks for.</td></tr>
<tr><td><b>Saving</b></td><td>Right-click an image or plot to save it as PNG; plots also as PDF or CSV.</td></tr>
<tr><td><b>Panels</b></td><td>Drag a title to move its panel; double-click it to float the panel.</td></tr>
</table><p>The Go and View menus list the keys.</p>)";

}  // namespace

Actions::Actions(QMainWindow& window, Inspector& inspector, FileCommands& files,
                 DeployCommands& deploy, WorkspaceStack& workspaces, StatusBar& jobs)
    : QObject(&window),
      window_(window),
      inspector_(inspector),
      session_(inspector.session()),
      workspaces_(workspaces),
      has_drive_([this] { return session_.study() != nullptr; }),
      is_inspecting_(
          [this] { return session_.result() != nullptr && workspaces_.is_inspecting(); }) {
    add_file_menu(files, jobs);
    add_edit_menu(jobs);
    add_go_menu();
    add_view_menu();
    add_deploy_menu(deploy);
    add_help_menu();
    connect(&session_, &Session::result_changed, this, &Actions::refresh);
    connect(&jobs, &StatusBar::changed, this, &Actions::refresh);
    connect(&workspaces, &WorkspaceStack::currentChanged, this, &Actions::refresh);
    refresh();
}

QAction* Actions::add(QMenu* menu, const QString& text, const QKeySequence& keys,
                      const std::function<void()>& run, const Check& is_possible) {
    QAction* action = menu->addAction(text, keys, this, run);
    if (!keys.isEmpty())
        action->setToolTip(action->toolTip() + " (" + keys.toString(QKeySequence::NativeText) +
                           ")");
    if (is_possible) checks_.emplace_back(action, is_possible);
    return action;
}

void Actions::refresh() {
    for (const auto& [action, is_possible] : checks_) action->setEnabled(is_possible());
}

void Actions::add_file_menu(FileCommands& files, StatusBar& status_bar) {
    QMenu* menu = window_.menuBar()->addMenu("&File");
    add(menu, "&Open a drive…", QKeySequence::Open, [&] { files.choose_drive(); });
    add(menu, "Open a &project…", QKeySequence("Ctrl+Shift+O"), [&] { files.choose_project(); });
    QMenu* recent = menu->addMenu("Open &recent");
    connect(recent, &QMenu::aboutToShow, this, [this, recent, &files] {
        recent->clear();
        for (const QString& path : FileCommands::recent()) {
            recent->addAction(plain_caption(path), this, [&files, path] { files.open_path(path); });
        }
        if (recent->isEmpty()) recent->addAction("Nothing yet")->setEnabled(false);
    });
    add(menu, "Open the sample", {}, [&] { files.open_path(qt(kSampleName)); });
    add(menu, "Open the sample in winter, against summer", {},
        [&] { files.open_sample_against_map(kWinterSampleName, kSampleName); });
    add(menu, "Open the second session, against the first", {},
        [&] { files.open_sample_against_map(kSecondSessionSampleName, kSampleName); });
    add(menu, "Open the stereo sample", {}, [&] { files.open_path(qt(kStereoSampleName)); });
    add(menu, "Open the stereo sample in winter, against summer", {},
        [&] { files.open_sample_against_map(kStereoWinterSampleName, kStereoSampleName); });
    menu->addSeparator();
    add(
        menu, "Change &how the drive is read…", {}, [&] { files.change_reading(); }, has_drive_);
    add(
        menu, "&Check the data…", {}, [&] { status_bar.show_check(); }, has_drive_);
    add(
        menu, "Choose the &trajectory…", {}, [&] { files.choose_trajectory(); }, has_drive_);
    add(
        menu, "Match against a &map drive…", {}, [&] { files.choose_map(); }, has_drive_);
    add(
        menu, "Remove the map drive", {}, [&] { files.remove_map(); },
        [this] { return session_.project().map.has_value(); });
    add(
        menu, "Audit a SLAM system's &loops…", {}, [&] { files.choose_loops(); },
        [this] { return has_drive_() && !session_.project().map; });
    add(
        menu, "End the audit", {}, [this] { session_.reset_parameter(kAuditFile); },
        [this] { return session_.config() != nullptr && session_.config()->is_audit(); });
    open_menu = new QMenu(&window_);
    open_menu->addActions(menu->actions());

    menu->addSeparator();
    save = add(
        menu, "&Save the project", QKeySequence::Save, [&] { files.save_project(); }, has_drive_);
    save->setIcon(icon("save"));
    add(
        menu, "Save the project &as…", QKeySequence("Ctrl+Shift+S"),
        [&] { files.save_project_as(); }, has_drive_);
    add(
        menu, "Load parameters…", {}, [&] { files.choose_parameters(); }, has_drive_);
    add(
        menu, "Save parameters…", {}, [&] { files.save_parameters(); }, has_drive_);
    add(
        menu, "&Export matches as CSV…", {}, [&] { files.export_matches(); },
        [this] {
            return session_.result() != nullptr && !session_.is_busy() && !session_.is_incomplete();
        });
    add(menu, "Save the window as PNG…", {}, [this] {
        save_with_dialog(&window_, "loopscope.png",
                         [this](const auto& file) { save_png(window_, file); });
    });
    menu->addSeparator();
    add(menu, "&Quit", QKeySequence("Ctrl+Q"), [this] { window_.close(); });
}

void Actions::add_edit_menu(StatusBar& jobs) {
    QMenu* menu = window_.menuBar()->addMenu("&Edit");
    undo = session_.undo_stack().createUndoAction(this);
    undo->setShortcut(QKeySequence::Undo);
    undo->setIcon(icon("undo"));
    redo = session_.undo_stack().createRedoAction(this);
    redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
    redo->setIcon(icon("redo"));
    menu->addActions({undo, redo});
    menu->addSeparator();
    add(
        menu, "Label the loop &true", Qt::Key_Y, [this] { inspector_.label(true); },
        is_inspecting_);
    add(
        menu, "Label the loop &false", Qt::Key_N, [this] { inspector_.label(false); },
        is_inspecting_);
    add(
        menu, "Remove its label", Qt::Key_U, [this] { inspector_.label(std::nullopt); },
        is_inspecting_);
    menu->addSeparator();
    add(
        menu, "&Cancel the run", Qt::Key_Escape, [&jobs] { jobs.cancel(); },
        [&jobs] { return jobs.is_busy(); });
    add(
        menu, "&Resume the run", Qt::Key_F5, [&jobs] { jobs.resume(); },
        [&jobs] { return jobs.can_resume(); });
}

void Actions::add_deploy_menu(DeployCommands& deploy) {
    QMenu* menu = window_.menuBar()->addMenu("&Deploy");
    const Check is_possible = [&] { return deploy.is_possible(); };
    add(
        menu, "Export the resolved &parameters…", {}, [&] { deploy.export_parameters(); },
        is_possible);
    for (const SlamSystem& system : kSlamSystems)
        add(
            menu, qformat("Export for {}…", system.title), {}, [&] { deploy.export_for(system); },
            [&, this] {
                return deploy.is_possible() && runs_method_of(system, *session_.config());
            });
    add(
        menu, "Write a &report…", QKeySequence("Ctrl+R"), [&] { deploy.export_report(); },
        is_possible);
}

void Actions::add_go_menu() {
    QMenu* menu = window_.menuBar()->addMenu("&Go");
    const auto add_steps = [&](const QString& noun, const char* on, const char* back,
                               std::optional<Outcome> outcome) {
        QAction* forward = add(
            menu, "Next " + noun, QKeySequence(on), [=, this] { inspector_.step(+1, outcome); },
            is_inspecting_);
        QAction* backward = add(
            menu, "Previous " + noun, QKeySequence(back),
            [=, this] { inspector_.step(-1, outcome); }, is_inspecting_);
        menu->addSeparator();
        return std::pair(forward, backward);
    };
    std::tie(next, previous) = add_steps("keyframe", "Right", "Left", std::nullopt);
    next->setIcon(icon("next"));
    previous->setIcon(icon("previous"));
    next_false = add_steps("false loop", "F", "Shift+F", Outcome::false_loop).first;
    next_missed = add_steps("miss", "M", "Shift+M", Outcome::missed).first;
    add_steps("true loop", "T", "Shift+T", Outcome::true_loop);

    play = add(
        menu, "Play or pause the drive", Qt::Key_Space,
        [this] { inspector_.set_playing(!inspector_.is_playing()); }, is_inspecting_);
    play->setIcon(icon("play"));
    connect(&inspector_, &Inspector::playing_changed, this,
            [this] { play->setIcon(icon(inspector_.is_playing() ? "pause" : "play")); });
}

void Actions::add_view_menu() {
    QMenu* menu = window_.menuBar()->addMenu("&View");
    for (int i = 0; i < workspaces_.count(); ++i) {
        add(
            menu, workspaces_.at(i).objectName(),
            QKeyCombination(Qt::ControlModifier, static_cast<Qt::Key>(Qt::Key_1 + i)),
            [this, i] { workspaces_.setCurrentIndex(i); },
            &workspaces_.at(i) == &workspaces_.learn() ? Check() : has_drive_);
    }
    menu->addAction(workspaces_.learn().presentation());
    const Check has_panels = [this] { return has_drive_() || workspaces_.is_learning(); };
    menu->addSeparator();
    const std::array<const char*, 4> alignments = {"Raw", "Estimated", "Refined", "Reference"};
    for (int i = 0; i < std::ssize(alignments); ++i) {
        add(
            menu, QString(alignments[i]) + " alignment", Qt::Key_1 + i,
            [this, i] {
                workspaces_.inspect().cloud_view().set_alignment(static_cast<Alignment>(i));
            },
            [this] { return has_drive_() && workspaces_.is_inspecting(); });
    }
    menu->addSeparator();
    QMenu* panels = menu->addMenu("&Panels");
    checks_.emplace_back(panels->menuAction(), has_panels);
    connect(panels, &QMenu::aboutToShow, this, [this, panels] {
        panels->clear();
        for (Panel* panel : workspaces_.current().panels())
            panels->addAction(panel->toggleViewAction());
    });
    add(
        menu, "Reset the &layout", {}, [this] { workspaces_.current().reset_layout(); },
        has_panels);
    menu->addSeparator();
    QAction* dark = add(menu, "&Dark theme", QKeySequence("Ctrl+D"), [] {
        apply_theme(!theme().is_dark);
        QSettings().setValue("dark_theme", theme().is_dark);
    });
    dark->setCheckable(true);
    dark->setChecked(theme().is_dark);
}

void Actions::add_help_menu() {
    QMenu* menu = window_.menuBar()->addMenu("&Help");
    add(menu, "Using the &mouse", QKeySequence::HelpContents,
        [this] { QMessageBox::about(&window_, "Using the mouse", kMouseHelp); });
    add(menu, "&About Loopscope", {}, [this] {
        QMessageBox::about(&window_, "About Loopscope",
                           "<b>Loopscope " + QApplication::applicationVersion() +
                               "</b>"
                               "<p>A workbench for LiDAR place recognition.</p>"
                               "<p>It links FFTW and QCustomPlot, so this program is under the GNU "
                               "GPL, version 3.</p>");
    });
}

}  // namespace loopscope::ui
