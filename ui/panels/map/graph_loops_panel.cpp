#include "ui/panels/map/graph_loops_panel.h"

#include <QCheckBox>
#include <QHeaderView>

#include "core/diagnosis/verdict.h"
#include "ui/panels/map/graph_export_menu.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

/// A row that sorts by the number behind a cell, where there is one.
class GraphRow : public QTreeWidgetItem {
public:
    explicit GraphRow(LoopId id) : loop(std::move(id)) {}

    bool operator<(const QTreeWidgetItem& other) const override {
        const int column = treeWidget()->sortColumn();
        return std::pair(data(column, Qt::UserRole).toDouble(), text(column)) <
               std::pair(other.data(column, Qt::UserRole).toDouble(), other.text(column));
    }

    LoopId loop;
};

const LoopId& loop_in(const QTreeWidgetItem* row) {
    return static_cast<const GraphRow*>(row)->loop;
}

void set_number(QTreeWidgetItem& row, int column, double value, const QString& text) {
    row.setText(column, text);
    row.setData(column, Qt::UserRole, value);
    row.setTextAlignment(column, Qt::AlignRight | Qt::AlignVCenter);
}

}  // namespace

GraphLoopsPanel::GraphLoopsPanel(PoseGraphSession& pose_graph)
    : Panel("Loops in the graph"),
      pose_graph_(pose_graph),
      list_(new QTreeWidget),
      no_rows_(
          make_label("No loop is accepted yet.\nPick two places in the map to add one.", "muted")) {
    no_rows_->setAlignment(Qt::AlignCenter);
    set_up_list();
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(6, 4, 2, 0);
    column->addLayout(make_buttons());
    column->addWidget(list_);
    set_content(content);
    connect(&pose_graph, &PoseGraphSession::entries_changed, this, &GraphLoopsPanel::fill);
    connect(&pose_graph, &PoseGraphSession::changed, this, [this] {
        if (shown_ != pose_graph_.outcome()) fill();
    });
    connect(&pose_graph.inspector(), &Inspector::selection_changed, this,
            &GraphLoopsPanel::show_selection);
}

void GraphLoopsPanel::set_up_list() {
    list_->setObjectName("graphLoops");
    list_->setRootIsDecorated(false);
    list_->setUniformRowHeights(true);
    list_->setSelectionMode(QAbstractItemView::ExtendedSelection);
    list_->setHeaderLabels({"Query", "Match", "Outcome", "Consistency", "Residual", "Weight"});
    QTreeWidgetItem* header = list_->headerItem();
    header->setToolTip(query, "Ticked loops are in the graph. A tick acts on all selected rows.");
    header->setToolTip(consistency,
                       "The verdict of the consistency check; confirmed loops start ticked");
    header->setToolTip(residual, "How far the loop's pose is from the optimised trajectory");
    header->setToolTip(weight, "The share of its weight that the robust loss leaves to the loop");
    for (const Column column : {query, match, residual, weight})
        header->setTextAlignment(column, Qt::AlignRight | Qt::AlignVCenter);
    header->setTextAlignment(outcome, Qt::AlignCenter);
    for (const auto& [column, width] : {std::pair(query, 62),
                                        {match, 52},
                                        {outcome, 118},
                                        {consistency, 80},
                                        {residual, 96},
                                        {weight, 50}})
        list_->header()->resizeSection(column, width);
    (new QVBoxLayout(list_->viewport()))->addWidget(no_rows_, 0, Qt::AlignCenter);
    list_->sortByColumn(query, Qt::AscendingOrder);
    list_->setSortingEnabled(true);
    // The edit refills the list, which must wait until the list has finished with the click.
    connect(list_, &QTreeWidget::itemChanged, this, [this](const QTreeWidgetItem* row) {
        QTimer::singleShot(
            0, this,
            [this, on = row->checkState(query) == Qt::Checked,
             loops = row->isSelected() ? selected_loops() : std::vector{loop_in(row)}] {
                pose_graph_.switch_loops(loops, on);
            });
    });
    connect(list_, &QTreeWidget::currentItemChanged, this, [this](const QTreeWidgetItem* row) {
        if (row != nullptr && list_->hasFocus() && loop_in(row).span == LoopSpan::to_database)
            pose_graph_.inspector().select_pair(loop_in(row).pair);
    });
    connect(list_, &QTreeWidget::itemSelectionChanged, this, &GraphLoopsPanel::enable_buttons);
}

QLayout* GraphLoopsPanel::make_buttons() {
    Session* session = &pose_graph_.inspector().session();
    const auto make_switch = [session](const Parameter<bool>& parameter, const char* name) {
        auto* box = new QCheckBox(qt(parameter.label));
        box->setObjectName(name);
        box->setToolTip(plain_tooltip(qt(parameter.help)));
        connect(box, &QCheckBox::clicked, box,
                [session, &parameter](bool on) { session->set_parameter(parameter, on); });
        connect(session, &Session::config_changed, box, [session, box, &parameter] {
            box->setChecked(session->config()->values[parameter]);
            box->setVisible(box->isChecked() != std::get<bool>(parameter.default_value) ||
                            std::ranges::count(session->config()->parameters, &parameter) > 0);
        });
        return box;
    };
    auto* row = new QHBoxLayout;
    row->setSpacing(4);
    const auto add_button = [&](const QString& text, const QString& tooltip,
                                const std::function<void()>& run) {
        auto* button = new QPushButton(text);
        button->setObjectName("loops" + text);
        button->setToolTip(tooltip);
        button->setFocusPolicy(Qt::TabFocus);
        connect(button, &QPushButton::clicked, this, run);
        row->addWidget(button);
        return button;
    };
    buttons_ = {add_button("On", "Put the selected loops into the graph",
                           [this] { pose_graph_.switch_loops(selected_loops(), true); }),
                add_button("Off", "Take the selected loops out of the graph",
                           [this] { pose_graph_.switch_loops(selected_loops(), false); }),
                add_button("Remove", "Delete the selected loops that you added",
                           [this] { pose_graph_.remove_added_loops(selected_loops()); })};
    row->addStretch();
    row->addWidget(make_switch(kUseFixes, "useFixes"));
    row->addWidget(make_switch(kRobustLoss, "robustLoss"));
    auto* save = new QPushButton("Export");
    save->setMenu(new GraphExportMenu(pose_graph_, this));
    row->addWidget(save);
    return row;
}

std::vector<LoopId> GraphLoopsPanel::selected_loops() const {
    std::vector<LoopId> loops;
    for (const QTreeWidgetItem* row : list_->selectedItems()) loops.push_back(loop_in(row));
    return loops;
}

/// Rows are kept where they can be, so that the selection and the scroll position stay.
void GraphLoopsPanel::fill() {
    shown_ = pose_graph_.outcome();
    const QSignalBlocker quiet(list_);
    list_->setSortingEnabled(false);
    const bool was_empty = rows_.empty();
    std::map<LoopId, QTreeWidgetItem*> earlier = std::exchange(rows_, {});
    for (const LoopEdge& loop : pose_graph_.entries()) {
        QTreeWidgetItem*& row = rows_[loop.id()];
        if (auto kept = earlier.extract(loop.id())) row = kept.mapped();
        if (row == nullptr) list_->addTopLevelItem(row = new GraphRow(loop.id()));
        fill_row(*row, loop);
    }
    for (const auto& [pair, row] : earlier) delete row;
    list_->setSortingEnabled(true);
    no_rows_->setVisible(rows_.empty());
    if (was_empty || list_->selectedItems().size() < 2) show_selection();
    enable_buttons();
}

void GraphLoopsPanel::fill_verdict(QTreeWidgetItem& row, const LoopEdge& loop) const {
    const Session& session = pose_graph_.inspector().session();
    const Result* result = session.result();
    const GraphEdge& edge = loop.edge;
    const auto fill = [&](const QString& kind, const QString& verdict, const std::string& reason,
                          const QIcon& icon = {}) {
        row.setText(outcome, kind);
        row.setIcon(outcome, icon);
        row.setText(consistency, verdict);
        for (const Column column : {outcome, consistency})
            row.setToolTip(column, reason.empty() ? QString() : plain_tooltip(qt(reason)));
    };
    if (loop.span != LoopSpan::to_database) {
        const LoopStages& stages = session.study()->loop_stages();
        const SessionLinks sessions = stages.links({});
        const auto [query_scan, match_scan] = stages.numbers().joint(loop.id());
        const int later = sessions.session_of(query_scan) + 1;
        const int earlier = sessions.session_of(match_scan) + 1;
        return fill(later == earlier ? qformat("Within session {}", later)
                                     : qformat("Sessions {} and {}", later, earlier),
                    edge.is_forced ? "your word" : "confirmed",
                    fmt::format("It joins {} and {}.", name_of_joint_scan(sessions, query_scan),
                                name_of_joint_scan(sessions, match_scan)));
    }
    if (loop.is_further) return fill("Found besides", "confirmed", kGraphSearch.help);
    const Loop* found = result != nullptr ? result->loop_of(edge.to, edge.from) : nullptr;
    if (found != nullptr && found->match == edge.from && !edge.is_forced && !found->is_labelled)
        return fill(
            title_of(*found, session.outcome(*found)),
            found->consistency ? qt(consistency_name(found->consistency->outcome)) : "not checked",
            consistency_sentence(*found),
            marker_of(session.outcome(*found), 4, devicePixelRatioF()));
    const bool conflicts = result != nullptr && result->conflicts.contains(loop.pair());
    fill(edge.is_forced ? "Added" : "Labelled", conflicts ? "in conflict" : "your word",
         conflicts ? "It " + result->conflicts.at(loop.pair()).text() + "." : "");
}

void GraphLoopsPanel::fill_row(QTreeWidgetItem& row, const LoopEdge& loop) const {
    const GraphEdge& edge = loop.edge;
    set_number(row, query, edge.to, QString::number(edge.to));
    set_number(row, match, edge.from, QString::number(edge.from));
    row.setCheckState(query, loop.is_on ? Qt::Checked : Qt::Unchecked);
    fill_verdict(row, loop);

    const bool has_fit = shown_ && shown_->fits.contains(loop.id());
    const EdgeFit fit = has_fit ? shown_->fits.at(loop.id()) : EdgeFit();
    const PoseError& error = fit.residual;
    set_number(row, residual, error.translation_m,
               has_fit ? qformat("{:.{}f} m, {:.{}f}°", error.translation_m,
                                 error.translation_m < 10 ? 2 : 0, error.rotation_deg,
                                 error.rotation_deg < 10 ? 1 : 0)
                       : QString());
    row.setData(residual, Qt::ForegroundRole, error.is_success() ? QVariant() : theme().false_loop);
    const bool has_weight = has_fit && loop.is_on && !shown_->correction.poses.empty();
    set_number(row, weight, has_weight ? fit.weight : -1,
               has_weight ? qformat("{:.2f}", fit.weight) : "–");
}

void GraphLoopsPanel::show_selection() {
    const Inspector& inspector = pose_graph_.inspector();
    const auto found = rows_.find(
        {{inspector.selection().value_or(Selection{-1}).query, inspector.match().value_or(-1)}});
    QTreeWidgetItem* row = found != rows_.end() ? found->second : nullptr;
    // A loop within one of two drives is no pair that Inspect can select.
    const QTreeWidgetItem* current = list_->currentItem();
    if (row == current ||
        (current != nullptr && list_->hasFocus() && loop_in(current).span != LoopSpan::to_database))
        return;
    const QSignalBlocker quiet(list_);
    list_->setCurrentItem(row, query,
                          QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
    enable_buttons();
}

void GraphLoopsPanel::enable_buttons() {
    const std::vector<LoopId> loops = selected_loops();
    const auto added = pose_graph_.inspector().session().user_config().all_added();
    for (QPushButton* button : buttons_) button->setEnabled(!loops.empty());
    buttons_.back()->setEnabled(
        std::ranges::any_of(loops, [&](const LoopId& loop) { return added.contains(loop); }));
}

}  // namespace loopscope::ui
