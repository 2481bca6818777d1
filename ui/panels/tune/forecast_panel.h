#pragma once

#include "ui/session/inspector.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The open drive's forecast of false positives, on each of the two scores.
class ForecastPanel : public Panel {
    Q_OBJECT

public:
    explicit ForecastPanel(Inspector& inspector);
};

}  // namespace loopscope::ui
