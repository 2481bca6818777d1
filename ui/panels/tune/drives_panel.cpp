#include "ui/panels/tune/drives_panel.h"

#include <QHeaderView>

#include "core/base/text.h"
#include "core/diagnosis/verdict.h"
#include "core/project/deployment.h"
#include "ui/opening/open_dialog.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

constexpr int kQueryRole = Qt::UserRole;

QString recall_text(const OperatingPoint& point) {
    return point.revisits > 0 ? qformat("{:.3f}", point.recall()) : "no revisit";
}

void add_false_loops(const Result& result, Threshold threshold, QTreeWidgetItem& row) {
    for (const Loop& loop : result.loops) {
        if (outcome_of(loop, threshold) != Outcome::false_loop) continue;
        auto* child = new QTreeWidgetItem(
            &row, {qformat("False positive {} → {}:  {:.0f} m apart, {} {}", loop.query, loop.match,
                           loop.offset_m, score_noun(threshold.score),
                           format_distance(loop.score(threshold.score)))});
        child->setData(0, kQueryRole, loop.query);
        child->setToolTip(0, "Click to inspect it");
        child->setFirstColumnSpanned(true);
    }
}

}  // namespace

DrivesPanel::DrivesPanel(Tuner& tuner)
    : Panel("Drives"),
      tuner_(tuner),
      validator_(tuner.validator()),
      list_(new QTreeWidget),
      summary_(make_label()),
      doubts_(make_label({}, "alert")),
      activity_(new ElidedLabel("muted")),
      remove_(make_toggle("Remove", "Take the selected drive off the list")) {
    set_up_list();
    summary_->setObjectName("validationSummary");
    doubts_->setObjectName("validationDoubts");
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(8, 2, 6, 6);
    column->addWidget(list_, 1);
    for (QLabel* label : {summary_, doubts_}) {
        label->setWordWrap(true);
        label->setTextInteractionFlags(Qt::TextSelectableByMouse);
        column->addWidget(label);
    }
    set_content(content);
    QToolButton* add =
        make_toggle("Add a drive…", "Check the setting on another drive of this sensor");
    add->setObjectName("addDrive");
    remove_->setObjectName("removeDrive");
    for (QToolButton* button : {add, remove_}) {
        button->setCheckable(false);
        add_control(button);
    }
    add_control(activity_, 1);
    connect(add, &QToolButton::clicked, this, &DrivesPanel::add_drive);
    connect(remove_, &QToolButton::clicked, this, [this] {
        validator_.remove_drive(rows_.at(list_->indexOfTopLevelItem(list_->currentItem())).source);
    });
    connect(&validator_, &Validator::changed, this, &DrivesPanel::fill);
    connect(&validator_.session(), &Session::drives_changed, this, &DrivesPanel::fill);
    connect(&validator_, &Validator::activity_changed, this, &DrivesPanel::show_activity);
}

void DrivesPanel::set_up_list() {
    list_->setObjectName("drives");
    list_->setUniformRowHeights(true);
    list_->setHeaderLabels(
        {"Drive", "Places it", "Length", "Precision", "Recall", "False", "Left out"});
    QTreeWidgetItem* header = list_->headerItem();
    header->setToolTip(
        role, "Ticked drives place the threshold. The others are held out, and only check it.");
    header->setToolTip(false_loops,
                       "The false positives, and their number per km. Unfold a row to list them.");
    header->setToolTip(left_out,
                       "This drive's recall and false positives under the threshold that all the "
                       "other drives place");
    list_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    list_->setStyleSheet("QTreeView::item { padding: 2px 10px 2px 0 }");
    // The edit refills the list, which must wait until the list has finished with the click.
    connect(list_, &QTreeWidget::itemChanged, this, [this](QTreeWidgetItem* row) {
        QTimer::singleShot(0, this,
                           [this, source = rows_.at(list_->indexOfTopLevelItem(row)).source,
                            is_held_out = row->checkState(role) != Qt::Checked] {
                               validator_.hold_out(source, is_held_out);
                           });
    });
    connect(list_, &QTreeWidget::itemClicked, this, [this](const QTreeWidgetItem* row) {
        if (row->parent() != nullptr) open_false_loop(*row);
    });
    connect(list_, &QTreeWidget::currentItemChanged, this, &DrivesPanel::show_activity);
}

void DrivesPanel::add_drive() {
    OpenDialog dialog("Open a drive to check the setting on", {}, tuner_.session().user_config(),
                      this);
    if (dialog.exec() == QDialog::Accepted) validator_.add_drive(dialog.source());
}

void DrivesPanel::fill() {
    const Project& project = tuner_.session().project();
    shown_ = validator_.validation();
    const QSignalBlocker quiet(list_);
    list_->clear();
    rows_ = listed_drives(project);
    for (const ListedDrive& listed : rows_) {
        const ValidatedDrive* validated = nullptr;
        for (const ValidatedDrive& one :
             shown_ ? std::span(shown_->drives) : std::span<const ValidatedDrive>()) {
            if (one.drive.listed.source == listed.source) validated = &one;
        }
        add_row(listed, validated);
    }
    summary_->setVisible(shown_ != nullptr);
    if (shown_)
        summary_->setText(
            qformat("{} {}{}", describe_deployment(*shown_->placed_on, shown_->threshold),
                    describe_risk(*shown_->placed_on, shown_->threshold),
                    rows_.size() == 1 ? " Add a drive to see whether it carries." : ""));
    doubts_->setText(shown_ ? qt(join(shown_->warnings, " ")) : validator_.failure());
    doubts_->setVisible(!doubts_->text().isEmpty());
    show_activity();
}

void DrivesPanel::add_row(const ListedDrive& listed, const ValidatedDrive* validated) {
    const std::string name = validated != nullptr ? validated->drive.study->drive().name
                                                  : listed.source.path.filename().string();
    auto* row = new QTreeWidgetItem(list_, {qt(name)});
    row->setToolTip(drive, plain_tooltip(qt(listed.source.path.string())));
    row->setCheckState(role, listed.is_held_out ? Qt::Unchecked : Qt::Checked);
    row->setText(role, listed.is_held_out ? "held out" : "");
    if (validated == nullptr) return;
    if (!validated->result) {
        row->setText(left_out, "No figures: " + qt(validated->failure));
        row->setToolTip(left_out, plain_tooltip(qt(validated->failure)));
        return;
    }
    const OperatingPoint& point = validated->point;
    if (validated->result->is_estimated()) row->setText(drive, qt(name + " (estimated)"));
    row->setText(length, qformat("{:.1f} km", validated->length_km));
    row->setText(precision, qformat("{:.3f}", point.precision()));
    row->setText(recall, recall_text(point));
    row->setText(false_loops, point.false_loops == 0
                                  ? "0"
                                  : qformat("{} ({:.1f} per km)", point.false_loops,
                                            point.false_loops / validated->length_km));
    if (point.false_loops > 0) row->setForeground(false_loops, theme().false_loop);
    if (const std::optional<LeftOut>& left = validated->left_out) {
        row->setText(left_out,
                     recall_text(left->point) + qformat("; {} false", left->point.false_loops));
        row->setToolTip(left_out, qformat("The other drives place the threshold at {}",
                                          format_distance(left->threshold.value)));
    }
    add_false_loops(*validated->result, shown_->threshold, *row);
    constexpr int kMaxUnfolded = 6;
    row->setExpanded(point.false_loops <= kMaxUnfolded);
}

void DrivesPanel::show_activity() {
    const Session& session = tuner_.session();
    const bool waits =
        session.result() == nullptr || session.result()->is_early() || session.result_is_stale();
    activity_->set_text(waits ? "waiting for the open drive's run"
                        : validator_.is_busy()
                            ? qt(validator_.progress().text())
                            : "the setting that Deploy writes, frozen on each drive");
    list_->viewport()->setEnabled(!waits);
    summary_->setEnabled(!waits && !validator_.is_busy());
    const int row = list_->indexOfTopLevelItem(list_->currentItem());
    remove_->setEnabled(row > 0);
}

/// The open drive shows its own loop. Another one gets a window, so that this one's work stays.
void DrivesPanel::open_false_loop(const QTreeWidgetItem& row) {
    const int index = list_->indexOfTopLevelItem(row.parent());
    const Selection selection{row.data(0, kQueryRole).toInt()};
    if (index > 0)
        return emit tuner_.project_wanted(
            {rows_.at(index).source, rows_.at(index).maps, shown_->frozen, selection});
    Session& session = tuner_.session();
    const Loop* loop =
        session.result() != nullptr ? session.result()->loop_of(selection.query) : nullptr;
    if (loop == nullptr) return;
    if (session.outcome(*loop) != Outcome::false_loop) session.set_threshold(shown_->threshold);
    tuner_.inspector().select(selection);
    emit tuner_.inspection_wanted();
}

}  // namespace loopscope::ui
