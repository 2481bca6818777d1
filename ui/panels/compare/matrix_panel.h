#pragma once

#include "ui/session/compare_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The distance matrix of the contender that is selected in the table.
class MatrixPanel : public Panel {
    Q_OBJECT

public:
    explicit MatrixPanel(CompareSession& comparison);
};

}  // namespace loopscope::ui
