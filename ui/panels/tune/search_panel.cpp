#include "ui/panels/tune/search_panel.h"

#include <QScrollArea>
#include <algorithm>
#include <optional>

#include "core/base/text.h"
#include "ui/style/text.h"
#include "ui/views/plot/trials_plot.h"

namespace loopscope::ui {
namespace {

constexpr const char* kExplanation =
    "A search tries random settings near the present one, on part of the data. It keeps the best "
    "only if that also wins on the rest: every other stretch of road, or the drives that are held "
    "out above.";

QString column_text(const QString& heading, double score, const Confidence& part) {
    return heading + qformat("\n{:.3f}\n{:.3f}\n{:.3f}\n{}", score, part.point.precision(),
                             part.point.recall(), part.point.false_loops);
}

}  // namespace

SearchPanel::SearchPanel(Tuner& tuner)
    : Panel("Search"),
      tuner_(tuner),
      trials_(new NumberBox(true)),
      drives_(new ElidedLabel("muted")),
      start_(new QPushButton),
      state_(new ElidedLabel("muted")),
      table_(new QWidget),
      reason_(make_label()),
      apply_(new QPushButton("Apply it")) {
    auto* content = new QWidget;
    auto* grid = new QGridLayout(content);
    grid->setContentsMargins(8, 4, 8, 2);
    grid->addLayout(make_controls(), 0, 0);
    grid->addWidget(make_outcome(), 1, 0);
    grid->addWidget(new TrialsPlot(tuner), 0, 1, 2, 1);
    grid->setColumnStretch(0, 4);
    grid->setColumnStretch(1, 5);
    grid->setRowStretch(1, 1);
    set_content(content);
    add_control(state_, 1);
    connect(&tuner, &Tuner::search_changed, this, &SearchPanel::show_outcome);
    connect(&tuner, &Tuner::activity_changed, this, &SearchPanel::show_activity);
    show_outcome();
    show_activity();
}

QLayout* SearchPanel::make_controls() {
    trials_->setObjectName("trials");
    trials_->setRange(2, 10'000);
    trials_->setValue(40);
    trials_->setSuffix(" trials");
    trials_->setFixedWidth(90);

    start_->setObjectName("startSearch");
    apply_->setObjectName("applyBest");

    connect(start_, &QPushButton::clicked, this, [this] {
        tuner_.is_searching() ? tuner_.stop() : tuner_.start_search(qRound(trials_->value()));
    });
    connect(apply_, &QPushButton::clicked, this, [this] {
        tuner_.apply(tuner_.search().search->plan().start,
                     tuner_.search().conclusion->best.trial.changes, "choice of the best trial");
    });
    auto* row = new QHBoxLayout;
    row->addWidget(trials_);
    row->addWidget(drives_, 1);
    row->addWidget(start_);
    row->addWidget(apply_);
    return row;
}

QWidget* SearchPanel::make_outcome() {
    auto* row = new QHBoxLayout(table_);
    row->setContentsMargins({});
    for (QLabel*& column : columns_)
        row->addWidget(column = make_label({}, &column == columns_.data() ? "muted" : ""), 1);
    columns_[0]->setText("\n\nScore\nPrecision\nRecall\nFalse loops");
    reason_->setObjectName("reason");
    reason_->setWordWrap(true);
    reason_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* content = new QWidget;
    content->setObjectName("scrollContent");
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(2, 2, 2, 0);
    column->addWidget(table_);
    column->addWidget(reason_);
    column->addStretch();
    auto* area = new QScrollArea;
    area->setWidget(content);
    area->setWidgetResizable(true);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    return area;
}

void SearchPanel::show_outcome() {
    const std::vector<ListedDrive> drives = listed_drives(tuner_.session().project());
    const std::size_t held_out = std::ranges::count(drives, true, &ListedDrive::is_held_out);
    drives_->set_text(qformat("{}, {} held out", counted(drives.size() - held_out, "drive"),
                              held_out > 0 ? std::to_string(held_out) : "half"));
    const Tuner::SearchState& state = tuner_.search();
    const std::optional<Conclusion>& conclusion = state.conclusion;
    table_->setVisible(conclusion.has_value());
    apply_->setVisible(conclusion && conclusion->gain_survives);
    reason_->setText(kExplanation);
    if (!conclusion) return;
    const auto& [start, best] = std::tie(conclusion->start, conclusion->best);
    const QString name = qformat("Trial {}", best.trial.number);
    columns_[1]->setText(column_text("Tuned on\nStart", start.trial.score, start.tuned_on));
    columns_[2]->setText(column_text("\n" + name, best.trial.score, best.tuned_on));
    columns_[3]->setText(column_text("Held out\nStart", start.held_out_score, start.held_out));
    columns_[4]->setText(column_text("\n" + name, best.held_out_score, best.held_out));
    for (QLabel* column : {columns_[2], columns_[4]}) column->setVisible(best.trial.number != 0);
    std::vector<std::string> lines = state.search->warnings();
    lines.push_back(conclusion->reason);
    if (best.trial.number != 0)
        lines.push_back(
            fmt::format("Trial {} has {}.", best.trial.number,
                        describe_changes(best.trial.changes, state.search->plan().start.method)));
    reason_->setText(qt(join(lines, "\n")));
}

void SearchPanel::show_activity() {
    start_->setText(tuner_.is_searching() ? "Stop" : "Search");
    start_->setEnabled(!tuner_.is_sweeping());
    state_->set_text(tuner_.is_searching() ? qt(tuner_.progress().text()) : QString());
}

}  // namespace loopscope::ui
