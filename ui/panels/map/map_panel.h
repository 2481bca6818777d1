#pragma once

#include <QComboBox>
#include <QPushButton>

#include "ui/panels/fit_label.h"
#include "ui/views/map/map_view.h"
#include "ui/widgets/number_box.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The 3-D map with its controls, and the loop that two picked places propose.
class MapPanel : public Panel {
    Q_OBJECT

public:
    explicit MapPanel(PoseGraphSession& pose_graph);

    MapView& view() const { return *view_; }

protected:
    void showEvent(QShowEvent* event) override;

private:
    void add_view_controls();
    QLayout* make_option_row();
    QLayout* make_proposal_row();
    void show_trajectories();
    void apply_options();
    void start_slice();
    bool has_proposal() const;
    void propose();
    void show_proposal();

    PoseGraphSession& pose_graph_;
    Inspector& inspector_;
    MapView* view_;
    QComboBox* trajectory_;
    QToolButton* side_by_side_;
    QComboBox* colour_;
    QComboBox* slice_;
    std::array<NumberBox*, 2> slice_ends_;
    QToolButton* measure_;
    ElidedLabel* activity_;
    ElidedLabel* hint_;
    FitLabel* fit_;
    QPushButton* add_;
};

}  // namespace loopscope::ui
