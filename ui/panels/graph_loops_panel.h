#pragma once

#include <QMenu>
#include <QTreeWidget>

#include "ui/session/pose_graph_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The loops of the pose graph, each with a switch, and what can be exported from them.
class GraphLoopsPanel : public Panel {
    Q_OBJECT

public:
    explicit GraphLoopsPanel(PoseGraphSession& pose_graph);

private:
    QLayout* make_buttons();
    void add_reference_export(QMenu& menu);
    void add_odometry_export(QMenu& menu);
    void fill();

    PoseGraphSession& pose_graph_;
    QTreeWidget* list_;
};

}  // namespace loopscope::ui
