#include "ui/help/manual_window.h"

#include <QBoxLayout>
#include <QDir>
#include <QLineEdit>

#include "core/config/method_registry.h"
#include "ui/help/manual_page.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

/// These come first in the contents, in this order. The other pages follow by name.
constexpr std::array kLeadingPages = {
    "README.md",          "get-started.md", "debug-a-failed-loop.md", "choose-a-threshold.md",
    "deploy.md",          "mend-a-map.md",  "merge-maps.md",          "learn.md",
    "your-own-method.md", "window.md"};

QString title_of_page(const QString& page) {
    QFile file(":/docs/" + page);
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readLine()).remove('#').trimmed()
                                          : page;
}

}  // namespace

QString manual_page_for(const QString& workspace, const QString& panel, const std::string& method) {
    static const std::map<QString, QString> kPages = {
        {"Loops", "debug-a-failed-loop.md"},
        {"Verdict", "debug-a-failed-loop.md#causes"},
        {"Alignment", "mend-a-map.md#align-by-hand"},
        {"Scores", "protocol.md"},
        {"Parameters", "parameters.md"},
        {"Loops in the graph", "mend-a-map.md#the-list-of-loops"},
        {"Map", "mend-a-map.md"},
        {"Threshold", "choose-a-threshold.md#goals"},
        {"Search", "choose-a-threshold.md#the-search"},
        {"Robustness", "experiments.md#robustness"},
        {"Tune", "choose-a-threshold.md"},
        {"Learn", "learn.md"}};
    if (panel == "Descriptors")
        return find_method(method).source ? "your-own-method.md" : qformat("methods/{}.md", method);
    for (const QString& name : {panel, workspace}) {
        if (const auto found = kPages.find(name); found != kPages.end()) return found->second;
    }
    return "window.md#" + workspace.toLower();
}

ManualWindow::ManualWindow(QWidget* parent)
    : QDialog(parent), contents_(new QListWidget), page_(new ManualPage) {
    setWindowTitle("Loopscope manual");
    resize(parent->size().boundedTo({1180, 900}) - QSize(40, 40));
    contents_->setObjectName("manualContents");
    contents_->setFixedWidth(240);
    contents_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list_pages();
    connect(contents_, &QListWidget::currentItemChanged, this, [this](const QListWidgetItem* item) {
        if (item != nullptr) page_->setSource(item->data(Qt::UserRole).toUrl());
    });
    connect(page_, &QTextBrowser::sourceChanged, this, [this](const QUrl& url) {
        const QSignalBlocker quiet(contents_);
        for (int row = 0; row < contents_->count(); ++row) {
            if (contents_->item(row)->data(Qt::UserRole).toUrl().path() == url.path())
                contents_->setCurrentRow(row);
        }
    });

    QToolButton* back = make_icon_button("previous", "Back");
    back->setShortcut(QKeySequence::Back);
    back->setEnabled(false);
    connect(back, &QToolButton::clicked, page_, &QTextBrowser::backward);
    connect(page_, &QTextBrowser::backwardAvailable, back, &QWidget::setEnabled);
    auto* search = new QLineEdit;
    search->setPlaceholderText("Find on this page");
    connect(search, &QLineEdit::returnPressed, this, [this, search] { find_next(search->text()); });
    auto* tools = new QHBoxLayout;
    tools->addWidget(back);
    tools->addWidget(search);
    auto* left = new QVBoxLayout;
    left->addLayout(tools);
    left->addWidget(contents_);
    auto* row = new QHBoxLayout(this);
    row->addLayout(left);
    row->addWidget(page_, 1);
}

void ManualWindow::list_pages() {
    QStringList pages(kLeadingPages.begin(), kLeadingPages.end());
    pages += QDir(":/docs").entryList({"*.md"});
    for (const QString& name : QDir(":/docs/methods").entryList({"*.md"}))
        pages << "methods/" + name;
    pages.removeDuplicates();
    for (const QString& page : pages)
        (new QListWidgetItem(title_of_page(page), contents_))
            ->setData(Qt::UserRole, QUrl("qrc:/docs/" + page));
}

void ManualWindow::find_next(const QString& text) {
    if (page_->find(text)) return;
    page_->moveCursor(QTextCursor::Start);
    page_->find(text);
}

void ManualWindow::show_page(const QString& page) {
    show();
    page_->setSource(QUrl("qrc:/docs/" + page));
    raise();
    activateWindow();
    page_->setFocus();
}

}  // namespace loopscope::ui
