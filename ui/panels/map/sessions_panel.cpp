#include "ui/panels/map/sessions_panel.h"

#include <QColorDialog>
#include <QHeaderView>
#include <QMessageBox>

#include "core/base/text.h"
#include "core/project/locating.h"
#include "core/project/session_edits.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

SessionsPanel::SessionsPanel(PoseGraphSession& pose_graph)
    : Panel("Sessions"),
      pose_graph_(pose_graph),
      session_(pose_graph.inspector().session()),
      list_(new QTreeWidget),
      links_(new LinksView) {
    list_->setObjectName("sessions");
    list_->setRootIsDecorated(false);
    list_->setTextElideMode(Qt::ElideMiddle);
    list_->setHeaderLabels({"Session", "Scans", "Merged"});
    list_->header()->setStretchLastSection(false);
    list_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    links_->setToolTip("The number of ticked loops between each two sessions");
    auto* row = new QHBoxLayout;
    row->addWidget(list_, 1);
    row->addWidget(links_);
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(6, 4, 6, 2);
    column->addLayout(make_buttons());
    column->addLayout(row);
    set_content(content);
    connect(&pose_graph, &PoseGraphSession::changed, this, &SessionsPanel::fill);
    connect(&session_, &Session::opened, this, &SessionsPanel::fill);
    connect(list_, &QTreeWidget::currentItemChanged, this, &SessionsPanel::enable_buttons);
    connect(list_, &QTreeWidget::itemChanged, this, [this](QTreeWidgetItem* item) {
        const int session = list_->indexOfTopLevelItem(item);
        pose_graph_.set_style(
            session, {pose_graph_.styles()[session].colour, item->checkState(0) != Qt::Checked});
    });
}

QLayout* SessionsPanel::make_buttons() {
    auto* row = new QHBoxLayout;
    row->setSpacing(4);
    const auto add_button = [&](const QString& text, const QString& tooltip,
                                const std::function<void()>& run) {
        auto* button = new QPushButton(text);
        button->setObjectName("sessions" + text.section(' ', 0, 0).remove("…"));
        button->setToolTip(tooltip);
        button->setFocusPolicy(Qt::TabFocus);
        connect(button, &QPushButton::clicked, this, run);
        row->addWidget(button);
        return button;
    };
    add_button("Add a session to merge…",
               "Open another drive of this site, and join it by its loops",
               [this] { emit session_.further_session_wanted(); });
    row->addStretch();
    inspect_ = add_button(
        "Inspect",
        "Make this session's scans the queries, to see, label and add its loops with all others",
        [this] { take_out(true); });
    colour_ = add_button("Colour…", "Choose this session's colour", [this] { choose_colour(); });
    remove_ = add_button("Remove", "Close this session", [this] { take_out(false); });
    return row;
}

void SessionsPanel::fill() {
    if (!session_.study()) return;
    const std::vector<const Drive*> drives = session_.study()->drives();
    const auto& outcome = pose_graph_.outcome();
    const SessionLinks links = outcome ? outcome->links : session_.study()->loop_stages().links({});
    const auto styles = pose_graph_.styles();
    const QSignalBlocker quiet(list_);
    while (list_->topLevelItemCount() > links.size()) delete list_->topLevelItem(0);
    std::vector<QColor> colours;
    for (int i = 0; i < links.size(); ++i) {
        QTreeWidgetItem* row =
            i < list_->topLevelItemCount() ? list_->topLevelItem(i) : new QTreeWidgetItem(list_);
        const bool is_apart = outcome && !links.is_placed(i);
        row->setText(0, qformat("{}  {}", i + 1, drives[i]->name));
        row->setData(0, Qt::DecorationRole, colours.emplace_back(styles[i].colour));
        row->setCheckState(0, styles[i].is_hidden ? Qt::Unchecked : Qt::Checked);
        row->setToolTip(0, plain_tooltip(qt(describe_map(*drives[i]))));
        QFont name_font = font();
        name_font.setBold(i + 1 == links.size());
        row->setFont(0, name_font);
        row->setText(1, qt(with_commas(drives[i]->scans.size())));
        row->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
        row->setText(2, i == 0 ? "the frame" : !outcome ? "…" : is_apart ? "no, apart" : "yes");
        row->setData(2, Qt::ForegroundRole, is_apart ? theme().false_loop : QVariant());
        row->setToolTip(2, outcome ? plain_tooltip(qt(links.text(i))) : QString());
    }
    links_->show_links(links, colours);
    enable_buttons();
}

void SessionsPanel::enable_buttons() {
    const std::vector<const Drive*> drives = session_.study()->drives();
    const int session = session_.is_opening() ? -1 : chosen();
    const bool is_last = session + 1 == std::ssize(drives);
    colour_->setEnabled(session >= 0);
    inspect_->setEnabled(session >= 0 && !is_last && !drives[session]->is_cloud());
    // A drive must be left, to give the queries.
    remove_->setEnabled(session >= 0 &&
                        (!is_last || (session > 0 && !drives[session - 1]->is_cloud())));
}

void SessionsPanel::take_out(bool is_inspected) {
    const int session = chosen();
    std::vector<DriveSource> sources = session_.project().maps;
    sources.push_back(session_.project().drive);
    if (is_inspected) sources.push_back(DriveSource(sources[session]));
    sources.erase(sources.begin() + session);
    std::vector<const Drive*> left = session_.study()->drives();
    if (!is_inspected) left.erase(left.begin() + session);
    UserConfig tried = session_.user_config();
    if (const int lost = carry_edits(tried, session_.study()->drives(), left);
        lost > 0 && QMessageBox::question(this, "Remove the session",
                                          qformat("Your edits of {} go with it. Remove it?",
                                                  counted(lost, "loop"))) != QMessageBox::Yes)
        return;
    session_.rearrange(sources.back(), {sources.begin(), sources.end() - 1});
}

void SessionsPanel::choose_colour() {
    const int session = chosen();
    PoseGraphSession::SessionStyle style = pose_graph_.styles()[session];
    style.colour = QColorDialog::getColor(style.colour, this, "The session's colour");
    if (style.colour.isValid()) pose_graph_.set_style(session, style);
}

}  // namespace loopscope::ui
