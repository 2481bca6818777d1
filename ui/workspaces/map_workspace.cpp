#include "ui/workspaces/map_workspace.h"

#include "ui/panels/map/graph_export_menu.h"
#include "ui/panels/map/graph_loops_panel.h"
#include "ui/panels/map/map_panel.h"
#include "ui/views/trajectory/paths_view.h"

namespace loopscope::ui {
namespace {

class PathsPanel : public Panel {
public:
    explicit PathsPanel(PoseGraphSession& pose_graph) : Panel("Trajectories") {
        auto* view = new PathsView;
        set_content(view);
        connect(&pose_graph, &PoseGraphSession::changed, view, [this, view, &pose_graph] {
            const auto& outcome = pose_graph.outcome();
            if (!outcome || std::exchange(shown_, outcome) == outcome) return;
            if (outcome->correction.poses.empty()) return view->show_paths({});
            view->show_paths({.reference = outcome->correction.reference,
                              .odometry = outcome->trajectories[1].poses,
                              .corrected = outcome->trajectories[0].poses,
                              .correction = outcome->correction,
                              .first_query = outcome->numbers.first_query});
        });
    }

private:
    std::shared_ptr<const PoseGraphSession::Outcome> shown_;
};

}  // namespace

MapWorkspace::MapWorkspace(PoseGraphSession& pose_graph)
    : Workspace("Map"),
      loops_(add_panel<GraphLoopsPanel>(pose_graph)),
      paths_(add_panel<PathsPanel>(pose_graph)),
      map_(add_panel<MapPanel>(pose_graph)) {
    reset_layout();
    const Session* session = &pose_graph.inspector().session();
    const auto show_state = [this, session, &pose_graph] {
        for (Panel* panel : {paths_, static_cast<Panel*>(map_)}) {
            panel->set_notice(pose_graph.outcome()         ? QString()
                              : pose_graph.is_optimising() ? "Optimising the pose graph…"
                                                           : pose_graph.notice());
            panel->set_stale(pose_graph.is_optimising() || session->result_is_stale());
        }
        loops_->set_stale(session->result_is_stale());
    };
    connect(&pose_graph, &PoseGraphSession::changed, this, show_state);
}

bool MapWorkspace::is_busy() const {
    return map_->view().is_drawing() || loops_->findChild<GraphExportMenu*>()->is_busy();
}

void MapWorkspace::arrange() {
    splitDockWidget(loops_, map_, Qt::Horizontal);
    splitDockWidget(loops_, paths_, Qt::Vertical);
}

void MapWorkspace::size_panels() {
    const int left = 492;
    resizeDocks({loops_, map_}, {left, width() - left}, Qt::Horizontal);
    resizeDocks({loops_, paths_}, {height() * 58 / 100, height() * 42 / 100}, Qt::Vertical);
}

}  // namespace loopscope::ui
