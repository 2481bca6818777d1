#pragma once

#include "ui/session/lab_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// A slider for each way in which the second sensor can differ from the first.
class SensorPanel : public Panel {
    Q_OBJECT

public:
    explicit SensorPanel(LabSession& lab);
};

}  // namespace loopscope::ui
