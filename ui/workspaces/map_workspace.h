#pragma once

#include "ui/session/pose_graph_session.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

class MapPanel;

/// What the loops do to the odometry and to the map.
class MapWorkspace : public Workspace {
    Q_OBJECT

public:
    explicit MapWorkspace(PoseGraphSession& pose_graph);

    /// The map is being drawn or exported.
    bool is_busy() const;

protected:
    void arrange() override;
    void size_panels() override;
    int layout_version() const override { return 1; }

private:
    Panel* loops_;
    Panel* quality_;
    Panel* paths_;
    Panel* sessions_;
    MapPanel* map_;
    bool has_sessions_ = false;
};

}  // namespace loopscope::ui
