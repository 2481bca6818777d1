#pragma once

#include <QPushButton>

#include "ui/panels/fit_label.h"
#include "ui/views/cloud/cloud_view.h"
#include "ui/widgets/number_box.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The selected pair in 3-D and, while it is aligned by hand, the controls for that.
class AlignmentPanel : public Panel {
    Q_OBJECT

public:
    explicit AlignmentPanel(Inspector& inspector);

    CloudView& view() const { return *view_; }

private:
    QLayout* make_pose_row();
    QLayout* make_action_row();
    QMenu* make_pose_menu();
    void show_hand_alignment();

    Inspector& inspector_;
    CloudView* view_;
    QWidget* hand_controls_;
    std::array<NumberBox*, 4> boxes_{};  // These are x, y, z and yaw.
    FitLabel* fit_;
    QLabel* evidence_;
    QPushButton* pick_;
    QPushButton* add_;
};

}  // namespace loopscope::ui
