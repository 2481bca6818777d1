#pragma once

#include "ui/session/compare_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The contenders' precision-recall, F1-recall and Recall@N curves, overlaid.
class CurvesPanel : public Panel {
    Q_OBJECT

public:
    explicit CurvesPanel(CompareSession& comparison);
};

}  // namespace loopscope::ui
