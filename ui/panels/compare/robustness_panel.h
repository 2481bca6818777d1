#pragma once

#include "ui/session/compare_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// How recall and pose success hold up when every query of the drive is disturbed.
class RobustnessPanel : public Panel {
    Q_OBJECT

public:
    explicit RobustnessPanel(CompareSession& comparison);
};

}  // namespace loopscope::ui
