#pragma once

#include <QPushButton>
#include <QTreeWidget>

#include "ui/session/pose_graph_session.h"
#include "ui/views/map/links_view.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The sessions that are merged, and which of them the loops tie together.
class SessionsPanel : public Panel {
    Q_OBJECT

public:
    explicit SessionsPanel(PoseGraphSession& pose_graph);

private:
    QLayout* make_buttons();
    void fill();
    void enable_buttons();
    int chosen() const { return list_->indexOfTopLevelItem(list_->currentItem()); }

    /// Takes the chosen session out. If it is to be inspected, it comes back as the drive of the
    /// queries.
    void take_out(bool is_inspected);
    void choose_colour();

    PoseGraphSession& pose_graph_;
    Session& session_;
    QTreeWidget* list_;
    LinksView* links_;
    QPushButton* inspect_ = nullptr;
    QPushButton* colour_ = nullptr;
    QPushButton* remove_ = nullptr;
};

}  // namespace loopscope::ui
