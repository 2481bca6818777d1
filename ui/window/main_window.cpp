#include "ui/window/main_window.h"

#include <QCloseEvent>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QStackedWidget>

#include "ui/style/text.h"
#include "ui/widgets/banner.h"
#include "ui/window/status_bar.h"
#include "ui/window/tool_bar.h"
#include "ui/workspaces/start_page.h"

namespace loopscope::ui {

MainWindow::MainWindow()
    : pages_(new QStackedWidget), workspace_(new InspectWorkspace(inspector_)) {
    setWindowIcon(QIcon(":/icons/loopscope.svg"));
    setAcceptDrops(true);
    resize(screen()->availableSize().boundedTo({1920, 1080}));

    auto* banner = new Banner;
    pages_->addWidget(make_start_page());
    pages_->addWidget(workspace_);
    auto* centre = new QWidget;
    auto* column = new QVBoxLayout(centre);
    column->setContentsMargins({});
    column->addWidget(banner);
    column->addWidget(pages_, 1);
    setCentralWidget(centre);

    auto* tool_bar = new ToolBar(session_, *new Actions(*this, inspector_, files_, *workspace_));
    addToolBar(tool_bar);
    tool_bar->hide();
    setStatusBar(new StatusBar(inspector_));

    connect(&session_, &Session::failed, banner, &Banner::show_message);
    connect(&files_, &FileCommands::failed, banner, &Banner::show_message);
    connect(&session_, &Session::opened, this, [=, this] {
        banner->hide();
        tool_bar->show();
        layout()->activate();  // so that the docks are arranged for the size that they will have
        centre->layout()->activate();
        workspace_->resize(pages_->size());
        pages_->setCurrentWidget(workspace_);
        workspace_->setFocus();
    });
    connect(&files_, &FileCommands::recent_changed, this, &MainWindow::show_title);
    connect(&session_.undo_stack(), &QUndoStack::cleanChanged, this, &MainWindow::show_title);
    show_title();
}

/// The widgets refer to the session, which as a member would otherwise go before them.
MainWindow::~MainWindow() {
    session_.undo_stack().disconnect();
    delete centralWidget();
}

QWidget* MainWindow::make_start_page() {
    auto* page = new StartPage;
    page->show_recent(FileCommands::recent());
    connect(page, &StartPage::path_chosen, &files_, &FileCommands::open_path);
    connect(page, &StartPage::drive_wanted, &files_, &FileCommands::choose_drive);
    connect(page, &StartPage::project_wanted, &files_, &FileCommands::choose_project);
    connect(&session_, &Session::activity_changed, page, [this, page] {
        page->show_activity(session_.is_opening() ? qt(session_.progress().activity) + "…"
                                                  : QString());
    });
    return page;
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

void MainWindow::restore_layout() {
    const QSettings settings;
    restoreGeometry(settings.value("geometry").toByteArray());
    workspace_->remember_layout(settings.value("inspect_layout").toByteArray());
}

bool MainWindow::is_settled() const {
    return !session_.is_busy() && !inspector_.is_busy() && !inspector_.is_refining() &&
           !workspace_->cloud_view().is_drawing();
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(files_.may_discard());
    if (!event->isAccepted()) return;
    QSettings settings;
    settings.setValue("geometry", saveGeometry());
    settings.setValue("inspect_layout", workspace_->layout_state());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    const QList<QUrl> urls = event->mimeData()->urls();
    if (!urls.isEmpty() && urls.first().isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    files_.open_path(event->mimeData()->urls().value(0).toLocalFile());
}

}  // namespace loopscope::ui
