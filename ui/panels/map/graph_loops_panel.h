#pragma once

#include <QLabel>
#include <QPushButton>
#include <QTreeWidget>

#include "ui/session/pose_graph_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The loops of the pose graph, each with a switch and with how well it fits.
class GraphLoopsPanel : public Panel {
    Q_OBJECT

public:
    enum Column { query, match, outcome, consistency, residual, weight };

    explicit GraphLoopsPanel(PoseGraphSession& pose_graph);

private:
    void set_up_list();
    QLayout* make_buttons();
    std::vector<LoopId> selected_loops() const;
    void fill();
    void fill_row(QTreeWidgetItem& row, const LoopEdge& loop) const;
    void fill_verdict(QTreeWidgetItem& row, const LoopEdge& loop) const;
    void show_selection();
    void enable_buttons();

    PoseGraphSession& pose_graph_;
    QTreeWidget* list_;
    QLabel* no_rows_;
    std::array<QPushButton*, 3> buttons_{};  // These are On, Off and Remove.
    std::map<LoopId, QTreeWidgetItem*> rows_;
    std::shared_ptr<const PoseGraphSession::Outcome> shown_;
};

}  // namespace loopscope::ui
