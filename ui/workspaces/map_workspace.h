#pragma once

#include "ui/session/corrector.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

/// What the loops do to the odometry and to the map.
class MapWorkspace : public Workspace {
    Q_OBJECT

public:
    explicit MapWorkspace(Corrector& corrector);

protected:
    void arrange() override;

private:
    Panel* loops_;
    Panel* paths_;
    Panel* clouds_;
};

}  // namespace loopscope::ui
