#include "ui/panels/graph_loops_panel.h"

#include <QCheckBox>
#include <QHeaderView>
#include <QMenu>
#include <QPushButton>

#include "core/base/files.h"
#include "core/study/graph_files.h"
#include "core/study/verdict.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

GraphLoopsPanel::GraphLoopsPanel(PoseGraphSession& pose_graph)
    : Panel("Loops in the graph"), pose_graph_(pose_graph), list_(new QTreeWidget) {
    list_->setObjectName("graphLoops");
    list_->setRootIsDecorated(false);
    list_->setUniformRowHeights(true);
    list_->setHeaderLabels({"Query", "Match", "Outcome", "Consistency"});
    list_->header()->setDefaultSectionSize(75);
    list_->header()->resizeSection(2, 115);
    list_->setToolTip(
        "Confirmed loops are ticked. Tick or untick a loop to see the map with or without it.");
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->addLayout(make_buttons());
    column->addWidget(list_);
    set_content(content);
    connect(&pose_graph, &PoseGraphSession::entries_changed, this, &GraphLoopsPanel::fill);
    connect(list_, &QTreeWidget::itemChanged, this, [this](QTreeWidgetItem* item) {
        pose_graph_.set_on(list_->indexOfTopLevelItem(item), item->checkState(0) == Qt::Checked);
    });
}

QLayout* GraphLoopsPanel::make_buttons() {
    Session* session = &pose_graph_.inspector().session();
    auto* robust = new QCheckBox(qt(kRobustLoss.label));
    robust->setObjectName("robustLoss");
    robust->setToolTip(plain_tooltip(qt(kRobustLoss.help)));
    connect(robust, &QCheckBox::clicked, this,
            [session](bool on) { session->set_parameter(kRobustLoss, on); });
    connect(session, &Session::config_changed, this,
            [=] { robust->setChecked(session->config()->values[kRobustLoss]); });

    auto* force = new QPushButton;
    force->setObjectName("forcePair");
    force->setToolTip("Add the pair that is selected in Inspect as a loop, right or wrong");
    connect(force, &QPushButton::clicked, &pose_graph_, &PoseGraphSession::force_selected_pair);
    connect(&pose_graph_.inspector(), &Inspector::pair_changed, this, [this, force] {
        const auto& pair = pose_graph_.inspector().pair();
        force->setVisible(pair != nullptr);
        if (pair) force->setText(qformat("Force {} → {}", pair->query.number, pair->match.number));
    });

    auto* save = new QPushButton("Export");
    save->setMenu(new QMenu(save));
    for (const QString name : {"loops.g2o", "loops.csv", "trajectory.tum", "trajectory.kitti"}) {
        const bool is_loops = name.startsWith("loops");
        QAction* action = save->menu()->addAction(
            is_loops ? "Ticked loops as " + name.section('.', 1) + "…"
                     : "Corrected trajectory as " + name.section('.', 1).toUpper() + "…");
        connect(&pose_graph_, &PoseGraphSession::changed, action, [=, this] {
            // Two drives' graph also holds each one's own loops, which come with the outcome.
            const bool needs_outcome =
                !is_loops ||
                (session->study() && session->study()->has_map() && name.endsWith("g2o"));
            action->setEnabled(!needs_outcome || (pose_graph_.outcome() && !pose_graph_.is_busy()));
        });
        connect(action, &QAction::triggered, this, [=, this] {
            save_with_dialog(
                this, name,
                [&, study = session->study(), edges = pose_graph_.edges_in_use(),
                 outcome = pose_graph_.outcome()](const fs::path& file) {
                    GraphLoops loops = outcome ? outcome->loops : GraphLoops();
                    loops.found = edges;
                    write_atomically(
                        file, is_loops ? loops_file_content(to_path(name), *study, loops)
                                       : trajectory_file_content(to_path(name), study->drives(),
                                                                 outcome->correction.poses));
                });
        });
    }
    add_reference_export(*save->menu());
    add_odometry_export(*save->menu());
    auto* row = new QHBoxLayout;
    row->addWidget(robust, 1);
    row->addWidget(force);
    row->addWidget(save);
    return row;
}

void GraphLoopsPanel::add_reference_export(QMenu& menu) {
    const Session* session = &pose_graph_.inspector().session();
    QAction* action = menu.addAction("Estimated reference as KITTI…");
    connect(session, &Session::result_changed, action, [=] {
        action->setVisible(session->result() != nullptr && session->result()->is_estimated());
    });
    connect(action, &QAction::triggered, this, [this, session] {
        save_with_dialog(
            this, "estimated-reference.kitti",
            [study = session->study(),
             estimate = session->result()->estimate](const fs::path& file) {
                write_atomically(
                    file, trajectory_file_content(file, study->drives(), estimate->joint_poses()));
            });
    });
}

void GraphLoopsPanel::add_odometry_export(QMenu& menu) {
    const Session* session = &pose_graph_.inspector().session();
    QAction* action = menu.addAction("Odometry from the scans as KITTI…");
    connect(session, &Session::result_changed, action,
            [=] { action->setVisible(session->study()->drive().has_scan_odometry); });
    connect(action, &QAction::triggered, this, [this, session] {
        save_with_dialog(
            this, "scan-odometry.kitti", [study = session->study()](const fs::path& file) {
                write_atomically(file, trajectory_file_content(file, {&study->drive()},
                                                               study->drive().odometry));
            });
    });
}

void GraphLoopsPanel::fill() {
    const Session& session = pose_graph_.inspector().session();
    const QSignalBlocker quiet(list_);
    list_->clear();
    for (const auto& [edge, is_on] : pose_graph_.entries()) {
        auto* item = new QTreeWidgetItem(
            list_, {QString::number(edge.to), QString::number(edge.from), "forced"});
        item->setCheckState(0, is_on ? Qt::Checked : Qt::Unchecked);
        if (edge.is_forced) continue;
        const Loop& loop = *session.result()->loop_of(edge.to, edge.from);
        const Outcome outcome = session.outcome(loop);
        item->setText(
            3, loop.consistency ? qt(consistency_name(loop.consistency->outcome)) : "not checked");
        item->setToolTip(3, plain_tooltip(qt(consistency_sentence(loop))));
        item->setText(2, style_of(outcome).title);
        item->setIcon(2, marker_of(outcome, 4, devicePixelRatioF()));
    }
}

}  // namespace loopscope::ui
