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
    struct Written {
        std::string what;
        std::vector<std::string> warnings;
    };

    void add_options();
    void tell(const std::string& text) const;
    QString why_no_outcome() const;
    void save_loops(const QString& name);
    void save_trajectory(const QString& name, const std::vector<const Drive*>& drives,
                         const std::vector<Pose>& poses, bool is_in_utm = false);
    void save_cloud(const QString& name);
    void save_grid();

    /// Writes under the map's trajectory, off this thread. `write` says what it wrote.
    void write_map(std::function<Written(const Study&, const std::vector<Pose>&, Job&)> write);

    PoseGraphSession& pose_graph_;
    Session& session_;
    JobRunner runner_;
    QAction* whole_angles_ = nullptr;
    QAction* given_frames_ = nullptr;
    QAction* each_session_ = nullptr;
    QAction* doubles_ = nullptr;
    double voxel_m_ = 0;
};

}  // namespace loopscope::ui
