#include "ui/workspaces/start_page.h"

#include <QBoxLayout>
#include <QPushButton>

#include "core/project/open_drive.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

constexpr int kPageWidthPx = 760;

QPushButton* make_card(const QString& title, const QString& text) {
    auto* card = new QPushButton;
    card->setObjectName(title);
    card->setAccessibleName(title);
    card->setProperty("role", "card");
    card->setCursor(Qt::PointingHandCursor);
    card->setFixedHeight(96);
    QLabel* body = make_label(text, "muted");
    body->setWordWrap(true);
    body->setAlignment(Qt::AlignTop);
    auto* column = new QVBoxLayout(card);
    column->setContentsMargins(16, 14, 16, 10);
    column->addWidget(make_label(title, "headline"));
    column->addWidget(body, 1);
    return card;
}

}  // namespace

StartPage::StartPage() : recent_(new QWidget), activity_(make_label({}, "heading")) {
    auto* logo = make_label();
    logo->setPixmap(QIcon(":/icons/loopscope.svg").pixmap(QSize(52, 52), devicePixelRatioF()));
    auto* title = new QHBoxLayout;
    title->addWidget(logo);
    title->addWidget(make_label("Loopscope", "title"), 1);

    auto* sample = make_card("Try the sample",
                             "A simulated 1.5 km drive through a town, with reverse revisits, "
                             "look-alike streets and a bus in the way.");
    auto* stereo = make_card("Try the stereo sample",
                             "The same drive through a stereo camera, whose sparse odometry points "
                             "are accumulated into all-round scans.");
    auto* planar = make_card("Try the 2-D LiDAR sample",
                             "A simulated robot with a 2-D scanner and drifting wheels, in "
                             "corridors whose offices all look alike.");
    connect(planar, &QPushButton::clicked, this,
            [this] { emit path_chosen(qt(kPlanarSampleName)); });
    auto* drive = make_card("Open a drive…",
                            "A ROS bag, a CARMEN log, a folder of scans, a SLAM dump or a public "
                            "data set's sequence. Scans alone are enough. Or drop it here.");
    auto* project = make_card(
        "Open a project…", "A .loopscope file: a drive with its method, parameters and selection.");
    connect(sample, &QPushButton::clicked, this, [this] { emit path_chosen(qt(kSampleName)); });
    connect(stereo, &QPushButton::clicked, this,
            [this] { emit path_chosen(qt(kStereoSampleName)); });
    connect(drive, &QPushButton::clicked, this, &StartPage::drive_wanted);
    connect(project, &QPushButton::clicked, this, &StartPage::project_wanted);
    auto* second = make_card("Try two sessions",
                             "Another day's drive, with its own origin, is located in the first "
                             "one's map and merged with it.");
    connect(second, &QPushButton::clicked, this, &StartPage::second_session_wanted);
    auto* lessons = make_card("Learn how descriptors behave",
                              "Move a sensor and watch each method follow, sketch walls and poles, "
                              "or take a short lesson. It needs no data.");
    connect(lessons, &QPushButton::clicked, this, &StartPage::lessons_wanted);
    auto* cards = new QGridLayout;
    for (QPushButton* card : {sample, second, planar, stereo, drive, project})
        cards->addWidget(card, cards->count() / 2, cards->count() % 2);
    lessons->setFixedHeight(76);
    cards->addWidget(lessons, cards->rowCount(), 0, 1, 2);

    auto* recent_column = new QVBoxLayout(recent_);
    recent_column->setContentsMargins({});
    recent_column->setSpacing(1);

    auto* page = new QWidget;
    page->setFixedWidth(kPageWidthPx);
    auto* column = new QVBoxLayout(page);
    column->setSpacing(14);
    column->addLayout(title);
    column->addWidget(make_label(
        "See why a LiDAR loop closure was found, missed or false, and tune it until it is right.",
        "muted"));
    column->addLayout(cards);
    column->addWidget(activity_);
    column->addWidget(recent_);
    (new QVBoxLayout(this))->addWidget(page, 0, Qt::AlignCenter);
}

void StartPage::show_recent(const QStringList& paths) {
    for (QWidget* old : recent_->findChildren<QWidget*>()) old->deleteLater();
    if (!paths.isEmpty()) recent_->layout()->addWidget(make_label("Recent", "heading"));
    for (const QString& path : paths) {
        auto* link = new QPushButton(
            plain_caption(fontMetrics().elidedText(path, Qt::ElideMiddle, kPageWidthPx - 30)));
        link->setProperty("role", "link");
        link->setCursor(Qt::PointingHandCursor);
        connect(link, &QPushButton::clicked, this, [this, path] { emit path_chosen(path); });
        recent_->layout()->addWidget(link);
    }
}

void StartPage::show_activity(const QString& text) {
    activity_->setText(text);
}

}  // namespace loopscope::ui
