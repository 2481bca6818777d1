#include "ui/panels/alignment_panel.h"

#include <QMenu>

#include "core/config/method_registry.h"
#include "ui/panels/add_loop.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

std::array<double, 4> xyz_and_yaw(const Pose& pose) {
    return {pose(0, 3), pose(1, 3), pose(2, 3), to_planar(pose).yaw_deg};
}

}  // namespace

AlignmentPanel::AlignmentPanel(Inspector& inspector)
    : Panel("Alignment"),
      inspector_(inspector),
      view_(new CloudView(inspector)),
      hand_controls_(new QWidget),
      fit_(new FitLabel),
      evidence_(make_label({}, "muted")),
      pick_(new QPushButton("Points")),
      add_(new QPushButton) {
    auto* rows = new QVBoxLayout(hand_controls_);
    rows->setContentsMargins(6, 3, 6, 4);
    rows->setSpacing(3);
    evidence_->setObjectName("handEvidence");
    evidence_->setWordWrap(true);
    evidence_->setAlignment(Qt::AlignTop);
    // The view above must not jump while the text changes under a drag.
    evidence_->setFixedHeight(2 * fontMetrics().lineSpacing());
    evidence_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    rows->addWidget(evidence_);
    rows->addLayout(make_pose_row());
    rows->addLayout(make_action_row());
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(view_, 1);
    column->addWidget(hand_controls_);
    set_content(content);
    add_control(fit_, 100);
    connect(view_, &CloudView::alignment_changed, this, &AlignmentPanel::show_hand_alignment);
    connect(&inspector.hand_alignment(), &HandAlignment::changed, this,
            &AlignmentPanel::show_hand_alignment);
    const auto prepare = [this] {
        if (!view_->is_by_hand()) return pick_->setChecked(false);
        inspector_.hand_alignment().want_overlap();
        inspector_.hand_alignment().want_context();
    };
    connect(view_, &CloudView::alignment_changed, this, prepare);
    connect(&inspector, &Inspector::pair_changed, this, prepare);
    for (const auto changed : {&Session::result_changed, &Session::config_changed})
        connect(&inspector.session(), changed, this, prepare);
    show_hand_alignment();
}

QLayout* AlignmentPanel::make_pose_row() {
    constexpr std::array kNames = {"x", "y", "z", "yaw"};
    auto* row = new QHBoxLayout;
    row->setSpacing(3);
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
        const bool is_yaw = i == 3;
        NumberBox* box = boxes_[i] = new NumberBox(false);
        box->setObjectName(qformat("hand {}", kNames[i]));
        box->setToolTip(
            "The query's pose in the match's level frame. In the view, the arrow keys, "
            "Page Up, Page Down, Q and E move it; Shift takes larger steps.");
        box->setDecimals(is_yaw ? 1 : 2);
        box->setRange(is_yaw ? -360 : -1e4, is_yaw ? 360 : 1e4);
        box->setStepType(QAbstractSpinBox::DefaultStepType);
        box->setSingleStep(is_yaw ? 0.5 : 0.1);
        box->setSuffix(is_yaw ? "°" : " m");
        box->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        connect(box, &NumberBox::valueChanged, this, [this, i](double value) {
            HandAlignment& hand = inspector_.hand_alignment();
            std::array<double, 4> change{};
            change[i] = value - xyz_and_yaw(hand.level_pose())[i];
            hand.move({change[0], change[1], change[2]}, change[3]);
        });
        row->addWidget(make_label(kNames[i], "muted"));
        row->addWidget(box, 1);
    }
    return row;
}

QMenu* AlignmentPanel::make_pose_menu() {
    HandAlignment* hand = &inspector_.hand_alignment();
    auto* menu = new QMenu(this);
    for (const auto& [name, pose] :
         {std::pair("The corrected trajectory", &PairContext::by_corrected_trajectory),
          std::pair("The odometry", &PairContext::by_odometry)}) {
        QAction* action = menu->addAction(
            name, hand, [hand, pose] { hand->set_pose(*(*hand->context().*pose)); });
        action->setEnabled(false);
        connect(hand, &HandAlignment::changed, action, [hand, action, pose] {
            action->setEnabled(hand->context() && *hand->context().*pose);
        });
    }
    menu->addSeparator();
    const auto list_new_methods = [menu, hand] {
        for (const MethodInfo* method : known_methods()) {
            const QString name = qt(method->name);
            if (!(method->gives_pose || method->source) ||
                menu->findChild<QAction*>(name) != nullptr)
                continue;
            menu->addAction(plain_caption(qt(method->title)), hand,
                            [hand, method] { hand->take_pose_of(*method); })
                ->setObjectName(name);
        }
    };
    list_new_methods();
    connect(&inspector_.session(), &Session::methods_changed, menu, list_new_methods);
    return menu;
}

QLayout* AlignmentPanel::make_action_row() {
    HandAlignment* hand = &inspector_.hand_alignment();
    auto* icp = new QPushButton("ICP");
    icp->setObjectName("handIcp");
    icp->setToolTip("Register the scans, starting from this pose");
    connect(icp, &QPushButton::clicked, hand, &HandAlignment::run_icp);
    auto* poses = new QPushButton("Pose of");
    poses->setObjectName("handPoseOf");
    poses->setToolTip("Take the pose that a trajectory or a method gives this pair");
    poses->setMenu(make_pose_menu());
    pick_->setObjectName("handPoints");
    pick_->setToolTip(
        "Click a point of the query, and then the same point of the match. One pair "
        "shifts the query, and more turn it too.");
    pick_->setCheckable(true);
    connect(pick_, &QPushButton::toggled, view_, &CloudView::set_picking);
    add_->setObjectName("handAdd");
    add_->setToolTip("Label the pair true, and put it into the pose graph under this pose");
    connect(add_, &QPushButton::clicked, this,
            [this, hand] { add_loop_after_asking(*hand, this); });
    auto* reject = new QPushButton("Reject");
    reject->setObjectName("handReject");
    reject->setToolTip("Label the pair false, which keeps it out of the pose graph (N)");
    connect(reject, &QPushButton::clicked, this, [this] { inspector_.label(false); });
    auto* row = new QHBoxLayout;
    row->setSpacing(3);
    for (QPushButton* button : {icp, poses, pick_, add_, reject}) {
        button->setFocusPolicy(Qt::TabFocus);
        button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        row->addWidget(button, 1);
    }
    return row;
}

void AlignmentPanel::show_hand_alignment() {
    const HandAlignment& hand = inspector_.hand_alignment();
    hand_controls_->setVisible(view_->is_by_hand());
    hand_controls_->setEnabled(hand.has_pair());
    fit_->setVisible(view_->is_by_hand() && hand.has_pair());
    if (fit_->isHidden()) return;
    fit_->show_fit(hand);
    evidence_->setText(hand.evidence());
    evidence_->setToolTip(evidence_->text());
    const std::array<double, 4> values = xyz_and_yaw(hand.level_pose());
    for (std::size_t i = 0; i < boxes_.size(); ++i) boxes_[i]->show_value(values[i]);
    add_->setText(hand.is_added() ? "Added" : "Add loop");
    add_->setEnabled(hand.can_be_added());
}

}  // namespace loopscope::ui
