#pragma once

#include "ui/session/compare_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// How recognition and localisation hold up as the map gets sparser.
class ThinningPanel : public Panel {
    Q_OBJECT

public:
    explicit ThinningPanel(CompareSession& comparison);
};

}  // namespace loopscope::ui
