#include "ui/panels/loops_panel.h"

#include <QEvent>
#include <QHeaderView>
#include <QLineEdit>
#include <QRegularExpressionValidator>
#include <QScopedValueRollback>

#include "core/base/text.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

LoopsPanel::LoopsPanel(Inspector& inspector)
    : Panel("Loops"),
      inspector_(inspector),
      model_(new LoopModel(inspector.session(), inspector.diagnoser(), this)),
      table_(new QTableView),
      no_rows_(make_label("No keyframe passes these filters.", "muted")),
      causes_(new QComboBox) {
    add_control(make_scan_filter(), 1);
    set_up_table();
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(0, 4, 0, 0);
    column->setSpacing(2);
    column->addLayout(make_outcome_switches());
    auto* cause_row = new QHBoxLayout;
    cause_row->setContentsMargins(4, 1, 4, 0);
    cause_row->addWidget(causes_);
    column->addLayout(cause_row);
    column->addWidget(table_);
    causes_->setObjectName("causes");
    causes_->setToolTip(
        "Failures by cause. Pick one to show only those, here and on the trajectory.");
    causes_->setFocusPolicy(Qt::TabFocus);
    causes_->setMaxVisibleItems(16);
    causes_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    connect(causes_, &QComboBox::activated, this, [this] {
        const QVariant cause = causes_->currentData();
        inspector_.diagnoser().set_filter(
            cause.isValid() ? std::optional(static_cast<Cause>(cause.toInt())) : std::nullopt);
    });
    connect(&inspector.diagnoser(), &Diagnoser::changed, this, &LoopsPanel::show_causes);
    show_causes();
    set_content(content);

    connect(&inspector.session(), &Session::result_changed, this, &LoopsPanel::show_counts);
    connect(&inspector.session(), &Session::threshold_changed, this, &LoopsPanel::show_counts);
    connect(&inspector, &Inspector::selection_changed, this, [this] { show_selection(true); });
    connect(model_, &LoopModel::modelAboutToBeReset, this, [this] {
        const QModelIndex current = table_->currentIndex();
        keep_in_view_ = !current.isValid() ||
                        table_->viewport()->rect().intersects(table_->visualRect(current));
    });
    connect(model_, &LoopModel::modelReset, this, [this] {
        show_selection(keep_in_view_);
        no_rows_->setVisible(model_->rowCount() == 0);
    });
    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this](const QItemSelection& rows) {
                if (!following_ && !rows.isEmpty())
                    inspector_.select_loop(model_->loop_at(rows.first().top()));
            });
}

QWidget* LoopsPanel::make_scan_filter() {
    static const QRegularExpression kSpan(R"(^\s*(\d{0,9})\s*(-?)\s*(\d{0,9})\s*$)");
    auto* filter = new QLineEdit;
    filter->setObjectName("scanFilter");
    filter->setPlaceholderText("Scans, as 420 or 400-500");
    filter->setToolTip("Keeps the rows whose query or match is among these scans");
    filter->setValidator(new QRegularExpressionValidator(kSpan, filter));
    filter->setFocusPolicy(Qt::ClickFocus);
    connect(filter, &QLineEdit::textChanged, this, [this](const QString& text) {
        const QRegularExpressionMatch span = kSpan.match(text);
        const QString last = span.captured(span.captured(2).isEmpty() ? 1 : 3);
        model_->set_scan_filter(span.captured(1).toInt(), last.isEmpty() ? INT_MAX : last.toInt());
    });
    return filter;
}

QLayout* LoopsPanel::make_outcome_switches() {
    auto* row = new QHBoxLayout;
    row->setContentsMargins(4, 0, 4, 0);
    row->setSpacing(2);
    for (const Outcome outcome : kOutcomes) {
        const OutcomeStyle style = style_of(outcome);
        auto* button = switches_[outcome] = new QPushButton(style.name);
        button->setObjectName("show" + style.name);
        button->setToolTip(style.help + ". Click to list or hide these.");
        button->setProperty("role", "chip");
        button->setIconSize({10, 10});
        button->setFocusPolicy(Qt::TabFocus);
        button->setCheckable(true);
        button->setChecked(outcome != Outcome::no_loop);
        connect(button, &QPushButton::toggled, this,
                [this, outcome](bool on) { model_->set_outcome_shown(outcome, on); });
        row->addWidget(button);
        if (outcome == Outcome::unknown) button->hide();
    }
    show_icons();
    return row;
}

void LoopsPanel::set_up_table() {
    table_->setObjectName("loops");
    table_->setModel(model_);
    table_->setSelectionBehavior(QAbstractItemView::SelectRows);
    table_->setSelectionMode(QAbstractItemView::SingleSelection);
    table_->setTabKeyNavigation(false);
    table_->setShowGrid(false);
    table_->setWordWrap(false);
    // Laying the cells' numbers out takes much of a step of the threshold, and they need no
    // shaping.
    QFont plain = table_->font();
    plain.setStyleStrategy(QFont::PreferNoShaping);
    plain.setKerning(false);
    table_->setFont(plain);
    table_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    table_->setMinimumWidth(334);
    table_->verticalHeader()->hide();
    table_->verticalHeader()->setDefaultSectionSize(21);
    QHeaderView* header = table_->horizontalHeader();
    header->setMinimumSectionSize(16);
    header->setHighlightSections(false);
    header->setSectionResizeMode(QHeaderView::Stretch);
    for (const auto& [column, width] :
         {std::pair(LoopModel::outcome, 20), std::pair(LoopModel::consistency, 20),
          std::pair(LoopModel::turn, 42)}) {
        header->setSectionResizeMode(column, QHeaderView::Fixed);
        header->resizeSection(column, width);
    }
    header->setSortIndicator(LoopModel::query, Qt::AscendingOrder);
    table_->setSortingEnabled(true);
    header->setSortIndicatorShown(
        false);  // the model puts an arrow in the title, which takes less room
    (new QVBoxLayout(table_->viewport()))->addWidget(no_rows_, 0, Qt::AlignCenter);
}

void LoopsPanel::show_counts() {
    const Session& session = inspector_.session();
    if (session.result() == nullptr) return;
    for (const auto& [outcome, button] : switches_) {
        button->setText(QString("%1 %2")
                            .arg(style_of(outcome).name)
                            .arg(std::ranges::count(session.outcomes(), outcome)));
    }
    // Misses cannot be counted without a reference, and with one no loop is unknown.
    switches_[Outcome::missed]->setVisible(session.result()->has_figures());
    switches_[Outcome::unknown]->setVisible(!session.result()->has_figures());
}

void LoopsPanel::show_causes() {
    const Diagnoser& diagnoser = inspector_.diagnoser();
    std::map<Cause, int> counts;
    if (const auto& filter = diagnoser.filter()) counts[*filter] = 0;
    for (const Failure& failure : diagnoser.failures()) ++counts[failure.cause];
    causes_->clear();
    causes_->addItem(diagnoser.is_current()
                         ? qformat("Any cause: {}", counted(diagnoser.failures().size(), "failure"))
                         : "Any cause: diagnosing…");
    for (const auto& [cause, count] : counts) {
        causes_->addItem(qformat("{}: {}", names_of(cause).title,
                                 diagnoser.is_current() ? with_commas(count) : "…"),
                         static_cast<int>(cause));
        if (cause == diagnoser.filter()) causes_->setCurrentIndex(causes_->count() - 1);
    }
    for (const auto& [outcome, button] : switches_) button->setEnabled(!diagnoser.filter());
}

void LoopsPanel::show_icons() {
    for (const auto& [outcome, button] : switches_)
        button->setIcon(marker_of(outcome, 4, devicePixelRatioF()));
}

void LoopsPanel::show_selection(bool scroll) {
    const QScopedValueRollback guard(following_, true);
    const Loop* loop = inspector_.loop();
    const QModelIndex index =
        model_->index(loop != nullptr ? model_->row_of(*loop) : -1, LoopModel::query);
    table_->setAutoScroll(false);
    table_->selectionModel()->setCurrentIndex(
        index, QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
    table_->setAutoScroll(true);
    if (scroll && index.isValid() &&
        !table_->viewport()->rect().contains(table_->visualRect(index))) {
        table_->scrollTo(index, QAbstractItemView::PositionAtCenter);
    }
}

void LoopsPanel::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) show_icons();
    Panel::changeEvent(event);
}

}  // namespace loopscope::ui
