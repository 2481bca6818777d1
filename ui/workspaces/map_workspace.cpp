#include "ui/workspaces/map_workspace.h"

#include "ui/panels/map/graph_export_menu.h"
#include "ui/panels/map/graph_loops_panel.h"
#include "ui/panels/map/map_panel.h"
#include "ui/panels/map/quality_panel.h"
#include "ui/panels/map/sessions_panel.h"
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
            std::vector<QColor> colours;
            for (const auto& style : pose_graph.styles()) colours.push_back(style.colour);
            if (!outcome || (shown_ == outcome && colours_ == colours)) return;
            shown_ = outcome;
            colours_ = colours;
            if (outcome->correction.poses.empty()) return view->show_paths({});
            view->show_paths({.reference = outcome->correction.reference,
                              .odometry = outcome->trajectories[1].poses,
                              .corrected = outcome->trajectories[0].poses,
                              .correction = outcome->correction,
                              .starts = outcome->links.starts,
                              .colours = colours});
        });
    }

private:
    std::shared_ptr<const PoseGraphSession::Outcome> shown_;
    std::vector<QColor> colours_;
};

}  // namespace

MapWorkspace::MapWorkspace(PoseGraphSession& pose_graph)
    : Workspace("Map"),
      loops_(add_panel<GraphLoopsPanel>(pose_graph)),
      quality_(add_panel<QualityPanel>(pose_graph)),
      paths_(add_panel<PathsPanel>(pose_graph)),
      sessions_(add_panel<SessionsPanel>(pose_graph)),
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
    connect(session, &Session::opened, this, [this, session] {
        has_sessions_ = session->study()->has_map();
        (has_sessions_ ? sessions_ : paths_)->raise();
    });
}

bool MapWorkspace::is_busy() const {
    return map_->view().is_drawing() || loops_->findChild<GraphExportMenu*>()->is_busy();
}

void MapWorkspace::arrange() {
    splitDockWidget(loops_, map_, Qt::Horizontal);
    splitDockWidget(loops_, paths_, Qt::Vertical);
    tabifyDockWidget(loops_, quality_);
    tabifyDockWidget(paths_, sessions_);
    loops_->raise();
    (has_sessions_ ? sessions_ : paths_)->raise();
}

void MapWorkspace::size_panels() {
    const int left = 492;
    resizeDocks({loops_, map_}, {left, width() - left}, Qt::Horizontal);
    resizeDocks({loops_, paths_}, {height() * 58 / 100, height() * 42 / 100}, Qt::Vertical);
}

}  // namespace loopscope::ui
