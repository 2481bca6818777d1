#pragma once

#include "ui/session/pose_graph_session.h"
#include "ui/widgets/reasoned_menu.h"

namespace loopscope::ui {

/// Writes the loops, the trajectories, the merged cloud and the occupancy grid.
class GraphExportMenu : public ReasonedMenu {
    Q_OBJECT

public:
    GraphExportMenu(PoseGraphSession& pose_graph, QWidget* parent);

    bool is_busy() const { return runner_.is_busy(); }

private:
    QString why_no_outcome() const;
    void save_loops(const QString& name);
    void save_trajectory(const QString& name, const std::vector<const Drive*>& drives,
                         const std::vector<Pose>& poses);
    void save_cloud(const QString& name);
    void save_grid();

    /// Writes under the map's trajectory, off this thread. `write` says what it wrote.
    void write_map(std::function<std::string(const Study&, const std::vector<Pose>&, Job&)> write);

    PoseGraphSession& pose_graph_;
    Session& session_;
    JobRunner runner_;
};

}  // namespace loopscope::ui
