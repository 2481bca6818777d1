#pragma once

#include "ui/session/pose_graph_session.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

/// What the loops do to the odometry and to the map.
class MapWorkspace : public Workspace {
    Q_OBJECT

public:
    explicit MapWorkspace(PoseGraphSession& pose_graph);

protected:
    void arrange() override;

private:
    Panel* loops_;
    Panel* paths_;
    Panel* clouds_;
};

}  // namespace loopscope::ui
