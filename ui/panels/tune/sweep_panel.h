#pragma once

#include <QComboBox>
#include <QLineEdit>
#include <QPushButton>
#include <array>

#include "ui/session/tuner.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

class SweepPanel : public Panel {
    Q_OBJECT

public:
    explicit SweepPanel(Tuner& tuner);

private:
    struct AxisControls {
        QComboBox* parameter = new QComboBox;
        QLineEdit* values = new QLineEdit;
    };

    void offer_parameters();
    void suggest_values(const AxisControls& axis);
    SweepAxis axis_of(const AxisControls& axis) const;
    void start_or_stop();
    void show_activity();

    Tuner& tuner_;
    ParameterList offered_;
    std::array<AxisControls, 2> axes_;
    QPushButton* start_;
    ElidedLabel* state_;
};

}  // namespace loopscope::ui
