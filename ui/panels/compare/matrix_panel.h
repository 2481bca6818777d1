#pragma once

#include "ui/session/contest.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The distance matrix of the contender that is selected in the table.
class MatrixPanel : public Panel {
    Q_OBJECT

public:
    explicit MatrixPanel(Contest& contest);
};

}  // namespace loopscope::ui
