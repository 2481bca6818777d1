#pragma once

#include "ui/session/tuner.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

class BaselinePanel : public Panel {
public:
    explicit BaselinePanel(Tuner& tuner);
};

}  // namespace loopscope::ui
