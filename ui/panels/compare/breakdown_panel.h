#pragma once

#include "ui/session/contest.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// Each contender's recall by the heading and the offset of the revisit.
class BreakdownPanel : public Panel {
    Q_OBJECT

public:
    explicit BreakdownPanel(Contest& contest);
};

}  // namespace loopscope::ui
