#include "ui/panels/map/map_panel.h"

#include "ui/panels/add_loop.h"
#include "ui/style/text.h"

namespace loopscope::ui {

MapPanel::MapPanel(PoseGraphSession& pose_graph)
    : Panel("Map"),
      pose_graph_(pose_graph),
      inspector_(pose_graph.inspector()),
      view_(new MapView(pose_graph)),
      trajectory_(new QComboBox),
      side_by_side_(make_toggle("Side by side", "Show the map under the odometry beside this one")),
      colour_(new QComboBox),
      slice_(new QComboBox),
      slice_ends_{new NumberBox(false), new NumberBox(false)},
      measure_(make_toggle("Measure", "Click two points to see how far apart they are")),
      activity_(new ElidedLabel("muted")),
      hint_(new ElidedLabel("muted")),
      fit_(new FitLabel),
      add_(new QPushButton) {
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(make_option_row());
    column->addWidget(view_, 1);
    column->addLayout(make_proposal_row());
    set_content(content);
    add_view_controls();

    connect(&pose_graph, &PoseGraphSession::changed, this, &MapPanel::show_trajectories);
    connect(&pose_graph, &PoseGraphSession::place_wanted, this, [this](int scan, int trajectory) {
        trajectory_->setCurrentIndex(trajectory);
        colour_->setCurrentIndex(static_cast<int>(MapOptions::Colour::disagreement));
        view_->look_at(scan);
    });
    connect(&inspector_, &Inspector::pair_changed, this, &MapPanel::propose);
    connect(&inspector_, &Inspector::selection_changed, this, &MapPanel::propose);
    connect(&inspector_.hand_alignment(), &HandAlignment::changed, this, &MapPanel::show_proposal);
    connect(&inspector_.session(), &Session::opened, this, [this] {
        // Another drive has other heights and distances.
        const Study& study = *inspector_.session().study();
        const bool is_flat = study.scan_kind() == ScanKind::flat;
        colour_->setCurrentIndex(static_cast<int>(study.has_map() ? MapOptions::Colour::session
                                                  : is_flat       ? MapOptions::Colour::time
                                                                  : MapOptions::Colour::height));
        slice_->setVisible(!is_flat);
        slice_->setCurrentIndex(0);
        trajectory_->clear();
        measure_->setChecked(false);
    });
    apply_options();
}

void MapPanel::add_view_controls() {
    const auto add_button = [this](const QString& text, const QString& tooltip,
                                   void (MapView::*look)()) {
        QToolButton* button = make_toggle(text, tooltip);
        button->setObjectName("map " + text);
        button->setCheckable(false);
        connect(button, &QToolButton::clicked, view_, look);
        add_control(button);
    };
    add_button("Fit", "Show the whole map", &MapView::fit);
    add_button("Top", "Look straight down, with x to the right", &MapView::look_from_above);
    add_button("Oblique", "Look down at a slant", &MapView::look_obliquely);
    measure_->setObjectName("mapMeasure");
    connect(measure_, &QToolButton::toggled, view_, &MapView::set_measuring);
    add_control(measure_);
    activity_->setIndent(10);
    activity_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    add_control(activity_, 100);
}

QLayout* MapPanel::make_option_row() {
    trajectory_->setObjectName("mapTrajectory");
    trajectory_->setToolTip(
        "The poses that the scans are laid out under. B switches between the odometry and the "
        "corrected trajectory.");
    auto* toggle = new QAction(this);
    toggle->setShortcut(Qt::Key_B);
    connect(toggle, &QAction::triggered, this, [this] {
        if (trajectory_->count() > 1)
            trajectory_->setCurrentIndex(trajectory_->currentIndex() == 1 ? 0 : 1);
    });
    addAction(toggle);
    side_by_side_->setObjectName("mapSideBySide");
    connect(side_by_side_, &QToolButton::toggled, this, &MapPanel::apply_options);
    colour_->setObjectName("mapColour");
    colour_->addItems({"Colour by height", "Colour by time", "Colour by intensity",
                       "Colour by session", "Colour by disagreement"});
    slice_->setObjectName("mapSlice");
    slice_->addItems({"No slice", "Slice by height", "Slice about the sensor"});
    slice_->setToolTip(
        "Show only the points between two heights: in the map's frame, or above the sensor that "
        "saw them");
    connect(slice_, &QComboBox::currentIndexChanged, this, &MapPanel::start_slice);
    auto* row = new QHBoxLayout;
    row->setContentsMargins(8, 4, 6, 4);
    row->setSpacing(6);
    for (QComboBox* box : {trajectory_, colour_, slice_}) {
        box->setFocusPolicy(Qt::TabFocus);
        box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
        connect(box, &QComboBox::currentIndexChanged, this, &MapPanel::apply_options);
        row->addWidget(box);
        if (box == trajectory_) row->addWidget(side_by_side_);
    }
    for (NumberBox* box : slice_ends_) {
        box->setObjectName(box == slice_ends_[0] ? "sliceFrom" : "sliceTo");
        box->setDecimals(2);
        box->setRange(-1e4, 1e4);
        box->setStepType(QAbstractSpinBox::DefaultStepType);
        box->setSingleStep(0.5);
        box->setPrefix(box == slice_ends_[0] ? "from " : "to ");
        box->setSuffix(" m");
        box->setFixedWidth(96);
        connect(box, &NumberBox::valueChanged, this, &MapPanel::apply_options);
        row->addWidget(box);
    }
    row->addStretch();
    return row;
}

QLayout* MapPanel::make_proposal_row() {
    hint_->set_text(
        "Click a loop or the trajectory; Shift-click a second place to propose a loop. Drag to "
        "orbit, right-drag to pan.");
    hint_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    add_->setObjectName("mapAdd");
    add_->setToolTip(
        "Label the pair true, and put it into the pose graph under the registered pose");
    connect(add_, &QPushButton::clicked, this,
            [this] { add_loop_after_asking(inspector_.hand_alignment(), this); });
    auto* align = new QPushButton("Align by hand");
    align->setObjectName("mapAlign");
    align->setToolTip("Open the selected pair in Inspect, and move it there");
    connect(align, &QPushButton::clicked, &inspector_, &Inspector::hand_alignment_wanted);
    auto* row = new QHBoxLayout;
    row->setContentsMargins(8, 3, 6, 4);
    row->setSpacing(6);
    row->addWidget(hint_, 1);
    row->addWidget(fit_, 1);
    for (QPushButton* button : {add_, align}) {
        button->setFocusPolicy(Qt::TabFocus);
        row->addWidget(button);
    }
    return row;
}

void MapPanel::show_trajectories() {
    const auto& outcome = pose_graph_.outcome();
    activity_->set_text(!outcome               ? QString()
                        : !pose_graph_.cloud() ? qt(pose_graph_.merging_progress().text())
                        : outcome->correction.poses.empty()
                            ? "This drive has no odometry, so loops do not change its map."
                            : qt(outcome->correction.apart));
    if (!outcome) return;
    QStringList names;
    for (const PoseGraphSession::Trajectory& trajectory : outcome->trajectories)
        names << trajectory.name;
    side_by_side_->setVisible(names.size() > 1);
    if (trajectory_->count() == names.size()) return;
    const QString chosen = trajectory_->currentText();
    trajectory_->clear();
    trajectory_->addItems(names);
    trajectory_->setCurrentText(chosen);
}

void MapPanel::apply_options() {
    for (NumberBox* box : slice_ends_) box->setVisible(slice_->currentIndex() > 0);
    const auto [from_m, to_m] = std::minmax({slice_ends_[0]->value(), slice_ends_[1]->value()});
    view_->set_options({std::max(trajectory_->currentIndex(), 0), side_by_side_->isChecked(),
                        static_cast<MapOptions::Colour>(colour_->currentIndex()),
                        static_cast<MapOptions::Slice>(slice_->currentIndex()), from_m, to_m});
}

/// A new slice lies about the sensor of the selected scan, where there is sure to be something.
void MapPanel::start_slice() {
    const MapFrame& frame = view_->frame();
    double middle_m = 0;
    if (frame.outcome &&
        static_cast<MapOptions::Slice>(slice_->currentIndex()) == MapOptions::Slice::by_height)
        middle_m =
            panes_of(frame).back().trajectory().poses[frame.selection.value_or(Selection()).query](
                2, 3);
    slice_ends_[0]->show_value(std::round(middle_m) - 1);
    slice_ends_[1]->show_value(std::round(middle_m) + 1);
}

/// A pair is proposed if the user picked both scans, and its inspection has arrived.
bool MapPanel::has_proposal() const {
    const auto& pair = inspector_.pair();
    return pair && inspector_.selection() == Selection{pair->query.number, pair->match.number};
}

void MapPanel::propose() {
    if (!isVisible() || !has_proposal()) return show_proposal();
    HandAlignment& hand = inspector_.hand_alignment();
    hand.want_overlap();
    if (hand.is_untouched()) hand.propose();
    show_proposal();
}

void MapPanel::show_proposal() {
    if (!isVisible()) return;
    const HandAlignment& hand = inspector_.hand_alignment();
    hint_->setVisible(!has_proposal());
    fit_->setVisible(has_proposal());
    add_->setVisible(has_proposal());
    if (!has_proposal()) return;
    const PairInspection& pair = *inspector_.pair();
    fit_->show_fit(hand, qformat("Loop {} → {}.  ", pair.query.number, pair.match.number));
    add_->setText(hand.is_added() ? "Added" : "Add loop");
    add_->setEnabled(hand.can_be_added());
}

void MapPanel::showEvent(QShowEvent* event) {
    Panel::showEvent(event);
    propose();
}

}  // namespace loopscope::ui
