#pragma once

#include <QGridLayout>
#include <QPushButton>
#include <array>

#include "ui/session/tuner.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/number_box.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// Runs a search, and shows the start and the best trial on the part tuned on and the part held
/// out.
class SearchPanel : public Panel {
    Q_OBJECT

public:
    explicit SearchPanel(Tuner& tuner);

private:
    QLayout* make_controls();
    QWidget* make_outcome();
    void show_outcome();
    void show_activity();

    Tuner& tuner_;
    NumberBox* trials_;
    ElidedLabel* drives_;
    QPushButton* start_;
    ElidedLabel* state_;
    QWidget* table_;
    std::array<QLabel*, 5> columns_{};
    QLabel* reason_;
    QPushButton* apply_;
};

}  // namespace loopscope::ui
