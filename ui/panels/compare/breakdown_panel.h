#pragma once

#include "ui/session/compare_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// Each contender's recall by the heading and the offset of the revisit.
class BreakdownPanel : public Panel {
    Q_OBJECT

public:
    explicit BreakdownPanel(CompareSession& comparison);
};

}  // namespace loopscope::ui
