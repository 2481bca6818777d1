#include "ui/panels/map/quality_panel.h"

#include <QHeaderView>

#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

QualityPanel::QualityPanel(PoseGraphSession& pose_graph)
    : Panel("Is the map right?"),
      pose_graph_(pose_graph),
      figures_(new QGridLayout),
      trajectory_(new QComboBox),
      inspect_(new QPushButton("Inspect the pair")),
      places_(new QTreeWidget) {
    trajectory_->setObjectName("placesOf");
    trajectory_->addItems({"Worst places after the loops", "Worst places under the odometry"});
    inspect_->setToolTip("Open the two scans that should close this place, to align and add them");
    places_->setObjectName("worstPlaces");
    places_->setRootIsDecorated(false);
    places_->setHeaderLabels({"Place", "Other pass", "Disagreement"});
    places_->header()->setSectionResizeMode(QHeaderView::Stretch);
    figures_->setVerticalSpacing(2);
    auto* row = new QHBoxLayout;
    row->addWidget(trajectory_);
    row->addStretch();
    row->addWidget(inspect_);
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(8, 4, 6, 0);
    column->addLayout(figures_);
    column->addLayout(row);
    column->addWidget(places_, 1);
    set_content(content);
    connect(&pose_graph, &PoseGraphSession::changed, this, &QualityPanel::fill);
    connect(trajectory_, &QComboBox::currentIndexChanged, this, &QualityPanel::fill_places);
    connect(places_, &QTreeWidget::currentItemChanged, this,
            [this](QTreeWidgetItem* place) { go_to(places_->indexOfTopLevelItem(place)); });
    connect(inspect_, &QPushButton::clicked, &pose_graph.inspector(),
            &Inspector::hand_alignment_wanted);
}

void QualityPanel::fill() {
    const auto& quality = pose_graph_.quality();
    set_notice(quality                                          ? QString()
               : pose_graph_.outcome() || pose_graph_.is_busy() ? "Measuring the map…"
                                                                : pose_graph_.notice());
    if (std::exchange(shown_, quality) == quality) return;
    while (const std::unique_ptr<QLayoutItem> item{figures_->takeAt(0)}) delete item->widget();
    const auto table = quality ? quality->table() : std::vector<std::vector<std::string>>();
    for (int row = 0; row < std::ssize(table); ++row) {
        for (int column = 0; column < std::ssize(table[row]); ++column)
            figures_->addWidget(
                make_label(qt(table[row][column]), row == 0 || column == 0 ? "muted" : ""), row,
                column, column == 0 ? Qt::AlignLeft : Qt::AlignRight);
    }
    trajectory_->setVisible(quality && quality->before);
    fill_places();
}

const PassAgreement& QualityPanel::chosen_passes() const {
    return (trajectory_->currentIndex() == 1 && shown_->before ? *shown_->before : shown_->after)
        .passes;
}

void QualityPanel::fill_places() {
    const QSignalBlocker quiet(places_);
    places_->clear();
    inspect_->setEnabled(false);
    if (!shown_ || !pose_graph_.outcome()) return;
    const SessionLinks& sessions = pose_graph_.outcome()->links;
    for (const Disagreement& place : chosen_passes().worst_places)
        places_->addTopLevelItem(
            new QTreeWidgetItem({qt(name_of_joint_scan(sessions, place.query)),
                                 qt(name_of_joint_scan(sessions, place.match)), qt(place.text())}));
    if (places_->topLevelItemCount() > 0) return;
    auto* none = new QTreeWidgetItem(
        places_, {"The trajectory meets itself nowhere, so no passes can be compared."});
    none->setFlags(Qt::NoItemFlags);
    none->setFirstColumnSpanned(true);
}

void QualityPanel::go_to(int row) {
    if (row < 0 || !shown_ || row >= std::ssize(chosen_passes().worst_places)) return;
    const Disagreement place = chosen_passes().worst_places[row];
    const auto outcome = pose_graph_.outcome();
    Inspector& inspector = pose_graph_.inspector();
    const auto [pair, span] = outcome->numbers.own(place.query, place.match);
    inspect_->setEnabled(span == LoopSpan::to_database);
    if (span == LoopSpan::to_database) {
        inspector.select_pair(pair);
    } else if (const int later = outcome->links.session_of(place.query);
               later != outcome->links.session_of(place.match)) {
        emit inspector.readout(
            qformat("To see this pair, choose session {} under Sessions, and Inspect.", later + 1));
    } else {
        emit inspector.readout(
            qformat("To see this pair, remove the sessions other than {}.", later + 1));
    }
    emit pose_graph_.place_wanted(place.query, shown_->before ? trajectory_->currentIndex() : 0);
}

}  // namespace loopscope::ui
