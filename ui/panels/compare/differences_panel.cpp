#include "ui/panels/compare/differences_panel.h"

#include <QGridLayout>
#include <QHeaderView>

#include "core/base/text.h"
#include "core/project/placement.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

constexpr int kQueryColumn = 0;
constexpr int kOtherColumn = 3;

QString how_it_was_lost(const Loop& loop, Threshold threshold) {
    if (outcome_of(loop, threshold) == Outcome::false_loop) return "false positive";
    return loop.is_true ? "over threshold" : "wrong place";
}

}  // namespace

DifferencesPanel::DifferencesPanel(CompareSession& comparison)
    : Panel("Differences"), comparison_(comparison), a_(make_side("A")), b_(make_side("B")) {
    auto* content = new QWidget;
    auto* grid = new QGridLayout(content);
    grid->setContentsMargins(8, 6, 4, 0);
    grid->setVerticalSpacing(4);
    for (const auto& [side, other] : {std::pair(&a_, &b_), std::pair(&b_, &a_)}) {
        const int column = side == &a_ ? 0 : 1;
        grid->addWidget(side->chooser, 0, column);
        grid->addWidget(side->heading, 1, column);
        grid->addWidget(side->list, 2, column);
        grid->setColumnStretch(column, 1);
        connect(side->chooser, &QComboBox::activated, this, &DifferencesPanel::fill_choosers);
        // The last column is about the contender that lost the loop; the others, about the finder.
        const auto inspect = [this, side = side, other = other](const QTreeWidgetItem* item,
                                                                int clicked) {
            emit comparison_.inspection_wanted(
                (clicked == kOtherColumn ? other : side)->chooser->currentIndex(),
                {item->text(kQueryColumn).toInt()});
        };
        connect(side->list, &QTreeWidget::itemClicked, this, inspect);
        connect(side->list, &QTreeWidget::itemActivated, this, inspect);
    }
    set_content(content);
    connect(&comparison, &CompareSession::changed, this, &DifferencesPanel::fill_choosers);
}

DifferencesPanel::Side DifferencesPanel::make_side(const QString& name) {
    const Side side{new QComboBox, new ElidedLabel("muted"), new QTreeWidget};
    side.chooser->setObjectName("contender" + name);
    side.chooser->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    side.heading->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    side.list->setObjectName("onlyBy" + name);
    side.list->setRootIsDecorated(false);
    side.list->setUniformRowHeights(true);
    side.list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    side.list->setHeaderLabels({"Query", "Apart", "Turn", "The other"});
    side.list->setCursor(Qt::PointingHandCursor);
    side.list->setToolTip(
        "Click a row to inspect the loop as it was found; click its last column to see how the "
        "other lost it");
    side.list->header()->setMinimumSectionSize(30);
    for (int column = 0; column < kOtherColumn; ++column)
        side.list->header()->resizeSection(column, column == 2 ? 38 : 46);
    return side;
}

void DifferencesPanel::fill_choosers() {
    QStringList labels;
    qsizetype last_ticked = 0;
    for (const CompareSession::Entry& entry : comparison_.entries()) {
        if (entry.shown) last_ticked = labels.size();
        labels << entry.label;
    }
    for (const Side* side : {&a_, &b_}) {
        QComboBox& chooser = *side->chooser;
        QStringList shown;
        for (int i = 0; i < chooser.count(); ++i) shown << chooser.itemText(i);
        if (shown == labels) continue;
        const auto kept = labels.indexOf(chooser.currentText());
        chooser.clear();
        chooser.addItems(labels);
        chooser.setCurrentIndex(static_cast<int>(kept >= 0 ? kept : side == &a_ ? 0 : last_ticked));
    }
    fill_list(a_, b_);
    fill_list(b_, a_);
}

void DifferencesPanel::fill_list(const Side& finder, const Side& other) {
    const CompareSession::Entry& found = comparison_.entries()[finder.chooser->currentIndex()];
    const CompareSession::Entry& lost = comparison_.entries()[other.chooser->currentIndex()];
    std::vector<QStringList> rows;
    if (found.result && lost.result) {
        const Threshold threshold = threshold_of(*lost.result);
        for (const int query : found_only_by(*found.result, *lost.result)) {
            const Loop& loop = *found.result->loop_of(query);
            rows.push_back({QString::number(query), qformat("{:.1f} m", loop.offset_m),
                            qformat("{:.0f}°", std::abs(loop.reference_yaw_deg)),
                            how_it_was_lost(*lost.result->loop_of(query), threshold)});
        }
    }
    finder.heading->setText(
        found.result && lost.result
            ? qformat("finds {} that the other does not", counted(rows.size(), "loop"))
            : "Both must have run first");
    // Rows are reused, so that the list keeps its place when the user comes back from Inspect.
    while (finder.list->topLevelItemCount() > std::ssize(rows))
        delete finder.list->takeTopLevelItem(static_cast<int>(rows.size()));
    for (int row = 0; row < std::ssize(rows); ++row) {
        QTreeWidgetItem* item = row < finder.list->topLevelItemCount()
                                    ? finder.list->topLevelItem(row)
                                    : new QTreeWidgetItem(finder.list);
        for (int column = 0; column <= kOtherColumn; ++column)
            item->setText(column, rows[row][column]);
    }
}

}  // namespace loopscope::ui
