#include "ui/window/main_window.h"

#include <QApplication>
#include <QCloseEvent>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QStackedWidget>

#include "core/base/text.h"
#include "ui/style/text.h"
#include "ui/widgets/asking_for_code.h"
#include "ui/widgets/banner.h"
#include "ui/window/recent.h"
#include "ui/window/status_bar.h"
#include "ui/window/tool_bar.h"
#include "ui/workspaces/odometry_page.h"
#include "ui/workspaces/start_page.h"

namespace loopscope::ui {

namespace {

/// "3 labels, 1 added loop".
std::string edits_text(const UserConfig& user_config) {
    const GraphEdits& edits = user_config.graph_edits;
    std::vector<std::string> parts;
    for (const auto& [count, noun] :
         {std::pair(user_config.labels.size() - edits.added.size(), "label"),
          {edits.added.size(), "added loop"},
          {edits.switches.size(), "switched loop"}}) {
        if (count > 0) parts.push_back(counted(count, noun));
    }
    return join(parts);
}

}  // namespace

MainWindow::MainWindow()
    : pages_(new QStackedWidget),
      workspaces_(
          new WorkspaceStack(inspector_, comparison_, pose_graph_, tuner_, tutor_, survey_)) {
    setWindowIcon(QIcon(":/icons/loopscope.svg"));
    setAcceptDrops(true);
    resize(screen()->availableSize().boundedTo({1920, 1080}));

    pages_->addWidget(make_start_page());
    pages_->addWidget(workspaces_);
    pages_->addWidget(make_odometry_page());
    auto* centre = new QWidget;
    auto* column = new QVBoxLayout(centre);
    column->setContentsMargins({});
    column->addWidget(make_error_banner());
    auto* recovery_banner = new Banner;
    column->addWidget(recovery_banner);
    offer_recovery(*recovery_banner);
    column->addWidget(make_reference_banner());
    column->addWidget(make_range_banner());
    column->addWidget(pages_, 1);
    setCentralWidget(centre);

    auto* status_bar = new StatusBar(inspector_, comparison_, checker_);
    setStatusBar(status_bar);
    tool_bar_ = new ToolBar(
        session_, *new Actions(*this, inspector_, files_, deploy_, *workspaces_, *status_bar),
        *workspaces_);
    addToolBar(tool_bar_);
    tool_bar_->hide();

    // A user's script may have written its results anew while the window was in the background.
    connect(qApp, &QGuiApplication::applicationStateChanged, &session_,
            &Session::notice_changed_files);
    connect(&session_, &Session::further_session_wanted, &files_, &FileCommands::choose_session);
    connect(&session_, &Session::location_wanted, &files_, &FileCommands::locate);
    connect(&files_, &FileCommands::sessions_changing, this, [this] { show_workspace("map"); });
    connect(&tuner_, &Tuner::project_wanted, this, &MainWindow::show_in_other_window);
    connect(&lab_, &LabSession::readout, &inspector_, &Inspector::readout);
    connect(workspaces_->learn().presentation(), &QAction::toggled, tool_bar_, &QWidget::setHidden);
    connect(&session_, &Session::opened, this, &MainWindow::show_page);
    connect(workspaces_, &WorkspaceStack::currentChanged, this, &MainWindow::show_page);
    connect(&files_, &FileCommands::recent_changed, this, &MainWindow::show_title);
    connect(&session_.undo_stack(), &QUndoStack::cleanChanged, this, &MainWindow::show_title);
    show_title();
}

/// The widgets refer to the session, which as a member would otherwise go before them.
MainWindow::~MainWindow() {
    session_.undo_stack().disconnect();
    session_.disconnect();
    comparison_.disconnect();
    pose_graph_.disconnect();
    survey_.disconnect();
    checker_.disconnect();
    tuner_.disconnect();
    tuner_.validator().disconnect();
    lab_.disconnect();
    disconnect(workspaces_, &WorkspaceStack::currentChanged, nullptr, nullptr);
    delete centralWidget();
}

void MainWindow::show_page() {
    const bool has_content = session_.study() || workspaces_->is_learning();
    tool_bar_->setVisible(has_content && !workspaces_->learn().presentation()->isChecked());
    if (!has_content) return pages_->setCurrentIndex(0);
    layout()->activate();  // so that the docks are arranged for the size that they will have
    centralWidget()->layout()->activate();
    workspaces_->current().resize(pages_->size());
    pages_->setCurrentWidget(workspaces_);
    workspaces_->setFocus();
}

QWidget* MainWindow::make_error_banner() {
    auto* banner = new Banner;
    connect(&session_, &Session::failed, banner, &Banner::show_message);
    connect(&session_, &Session::failure_ended, banner, [banner](const QString& message) {
        if (banner->message() == message) banner->hide();
    });
    connect(&session_, &Session::not_opened, banner, [this, banner](const DriveSource& source) {
        banner->offer("Choose how to read it…", [this, source] { files_.choose_drive(source); });
    });
    connect(&files_, &FileCommands::failed, banner, &Banner::show_message);
    connect(&tutor_, &Tutor::failed, banner, &Banner::show_message);
    connect(&session_, &Session::opened, banner, &QWidget::hide);
    connect(&files_, &FileCommands::code_failed, banner,
            [this, banner](const std::filesystem::path& file) {
                banner->offer("Open it without its Python methods",
                              [this, file] { files_.open_without_code(file); });
            });
    return banner;
}

QWidget* MainWindow::make_start_page() {
    auto* page = new StartPage;
    page->show_recent(recent_paths());
    connect(page, &StartPage::path_chosen, &files_, &FileCommands::open_recent);
    connect(page, &StartPage::second_session_wanted, &files_,
            [this] { files_.open_sample_against_maps(kSecondSessionSampleName, {kSampleName}); });
    connect(page, &StartPage::drive_wanted, &files_, [this] { files_.choose_drive(); });
    connect(page, &StartPage::lessons_wanted, this, [this] { show_workspace("learn"); });
    connect(page, &StartPage::project_wanted, &files_, &FileCommands::choose_project);
    connect(&session_, &Session::activity_changed, page, [this, page] {
        page->show_activity(session_.is_opening() ? qt(session_.progress().activity) + "…"
                                                  : QString());
    });
    return page;
}

QWidget* MainWindow::make_odometry_page() {
    auto* page = new OdometryPage(session_);
    connect(&session_, &Session::activity_changed, page, [this, page] {
        if (session_.is_reading_drives() && !session_.progress().path.empty()) {
            tool_bar_->hide();
            pages_->setCurrentWidget(page);
        } else if (pages_->currentWidget() == page) {
            show_page();
        }
    });
    return page;
}

/// A problem with the data makes every figure wrong, so that is said above them all.
QWidget* MainWindow::make_reference_banner() {
    auto* banner = new Banner;
    banner->setObjectName("referenceBanner");
    const auto has_warned = std::make_shared<bool>(false);
    connect(&session_, &Session::opened, banner, [banner, has_warned] {
        *has_warned = false;
        banner->hide();
    });
    connect(&checker_, &Checker::changed, banner, [this, banner, has_warned] {
        for (const Finding& finding : *has_warned ? std::vector<Finding>() : checker_.findings()) {
            if (finding.level != Finding::Level::problem || *has_warned) continue;
            *has_warned = true;
            banner->show_message(qt(finding.message));
            if (!finding.fix) continue;
            if (finding.fix->wanted == Fix::File::none) {
                banner->offer(qt(finding.fix->label),
                              [this, fix = *finding.fix] { checker_.apply(fix); });
            } else {
                banner->offer(qt(finding.fix->label),
                              [this] { files_.choose_drive(session_.project().drive); });
            }
        }
    });
    return banner;
}

/// Settings carry over to another drive, whose sensor may see much less far.
QWidget* MainWindow::make_range_banner() {
    auto* banner = new Banner;
    banner->setObjectName("rangeBanner");
    connect(&session_, &Session::opened, banner, [this, banner] {
        const ParameterSpec* range = session_.config()->overlong_range;
        if (range == nullptr) return banner->hide();
        banner->show_message(qt(session_.config()->warnings.front()));
        banner->offer("Use the preset's range",
                      [this, range] { session_.reset_parameter(*range); });
    });
    connect(&session_, &Session::config_changed, banner, [this, banner] {
        if (session_.config()->overlong_range == nullptr) banner->hide();
    });
    return banner;
}

void MainWindow::offer_recovery(Banner& banner) {
    try {
        const std::filesystem::path copy = Recovery::find_abandoned();
        if (copy.empty()) return;
        const NamedCode left_out(NamedCode::Policy::left_out);
        const Project project = load_project(copy);
        banner.show_message(qformat("Loopscope ended with {} of {} unsaved.",
                                    edits_text(project.user_config), project.drive.path.string()));
        banner.offer("Recover", [this, project, copy] {
            if (!files_.may_discard()) return;
            try {
                const AskingForCode asking(this);
                recovery_.recover(load_project(copy), copy);
            } catch (const std::exception&) {
                recovery_.recover(project, copy);  // The labels do not need the method.
            }
        });
        banner.offer("Discard", [copy] { Recovery::discard(copy); });
    } catch (const std::exception& error) {
        banner.show_message(qformat("Unsaved labels cannot be recovered. {}", error.what()));
    }
}

void MainWindow::show_in_other_window(const Project& project) {
    if (!other_window_) {
        other_window_ = std::make_unique<MainWindow>();
        other_window_->resize(size());
    }
    MainWindow& other = *other_window_;
    other.show();
    other.raise();
    other.activateWindow();
    const Project& shown = other.session_.project();
    if (shown.drive == project.drive && shown.maps == project.maps &&
        shown.user_config == project.user_config) {
        other.inspector_.select(*project.selection);
    } else if (other.files_.may_discard()) {
        other.session_.open(project);
    }
    other.show_workspace("inspect");
}

void MainWindow::show_title() {
    QString title = "Loopscope";
    if (const auto& study = session_.study()) {
        const std::string name = session_.project_file().empty()
                                     ? study->drive().name
                                     : session_.project_file().filename().string();
        title = qformat("{}{}{} – Loopscope", name, study->is_simulated() ? " (simulated)" : "",
                        session_.undo_stack().isClean() ? "" : " *");
    }
    setWindowTitle(title);
}

void MainWindow::show_workspace(const QString& name) {
    for (int i = 0; i < workspaces_->count(); ++i) {
        if (workspaces_->at(i).objectName().compare(name, Qt::CaseInsensitive) == 0)
            workspaces_->setCurrentIndex(i);
    }
}

Workspace& MainWindow::workspace() const {
    return workspaces_->current();
}

void MainWindow::restore_layout() {
    const QSettings settings;
    // Only the window manager knows how much room its frame takes.
    constexpr QSize kRoomForAFrame(100, 100);
    const QSize framed = size() + kRoomForAFrame;
    if (!restoreGeometry(settings.value("geometry").toByteArray()) &&
        framed.boundedTo(screen()->availableSize()) != framed) {
        resize(size().boundedTo(screen()->availableSize() - kRoomForAFrame));
        setWindowState(Qt::WindowMaximized);
    }
    workspaces_->restore_layouts(settings);
}

bool MainWindow::is_settled() const {
    return !session_.is_busy() && !inspector_.is_busy() && !inspector_.is_refining() &&
           !lab_.is_busy() && !tutor_.is_demonstrating() && !checker_.is_busy() &&
           !method_watcher_.is_busy() && !tuner_.is_busy() && !deploy_.is_busy() &&
           !comparison_.is_busy() && !pose_graph_.is_busy() && !survey_.is_busy() &&
           !inspector_.hand_alignment().is_busy() && !workspaces_->map().is_busy() &&
           !inspector_.diagnoser().is_busy() && !workspaces_->inspect().cloud_view().is_drawing();
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(files_.may_discard() &&
                       (!other_window_ || !other_window_->isVisible() || other_window_->close()));
    if (!event->isAccepted()) return;
    QSettings settings;
    settings.setValue("geometry", saveGeometry());
    workspaces_->save_layouts(settings);
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    const QList<QUrl> urls = event->mimeData()->urls();
    if (!urls.isEmpty() && urls.first().isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    files_.open_path(event->mimeData()->urls().value(0).toLocalFile());
}

}  // namespace loopscope::ui
