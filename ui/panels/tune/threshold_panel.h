#pragma once

#include <vector>

#include "ui/panels/parameter_row.h"
#include "ui/session/tuner.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The goal, the threshold that it gives, and that threshold's figures and risk.
class ThresholdPanel : public Panel {
    Q_OBJECT

public:
    explicit ThresholdPanel(Tuner& tuner);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void show_goal();
    void show_figures();

    Session& session_;
    const MethodInfo* method_ = nullptr;
    QVBoxLayout* goal_;
    std::vector<ParameterRow*> rows_;
    QLabel* figures_;
    QLabel* risk_;
    QLabel* cliff_;
};

}  // namespace loopscope::ui
