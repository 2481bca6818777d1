#pragma once

#include "ui/session/inspector.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The plots of the whole result, under the protocol that made them.
class ScoresPanel : public Panel {
    Q_OBJECT

public:
    explicit ScoresPanel(Inspector& inspector);
};

}  // namespace loopscope::ui
