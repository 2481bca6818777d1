#pragma once

#include "ui/session/inspector.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

class TrajectoryPanel : public Panel {
    Q_OBJECT

public:
    explicit TrajectoryPanel(Inspector& inspector);
};

}  // namespace loopscope::ui
