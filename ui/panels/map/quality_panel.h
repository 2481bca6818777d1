#pragma once

#include <QComboBox>
#include <QPushButton>
#include <QTreeWidget>

#include "ui/session/pose_graph_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The map's own figures before and after the loops, and its worst places.
class QualityPanel : public Panel {
    Q_OBJECT

public:
    explicit QualityPanel(PoseGraphSession& pose_graph);

private:
    void fill();
    void fill_places();
    const PassAgreement& chosen_passes() const;
    void go_to(int row);

    PoseGraphSession& pose_graph_;
    std::shared_ptr<const MapQuality> shown_;
    QGridLayout* figures_;
    QComboBox* trajectory_;
    QPushButton* inspect_;
    QTreeWidget* places_;
};

}  // namespace loopscope::ui
