#pragma once

#include <QGridLayout>
#include <QMenu>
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
    void fill_drive_menu(QMenu& menu);
    void add_drive(bool is_held_out);
    void show_outcome();
    void show_activity();

    Tuner& tuner_;
    NumberBox* trials_;
    QPushButton* drives_;
    QPushButton* start_;
    ElidedLabel* state_;
    QWidget* table_;
    std::array<QLabel*, 5> columns_{};
    QLabel* reason_;
    QPushButton* apply_;
};

}  // namespace loopscope::ui
