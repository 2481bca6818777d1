#include "ui/workspaces/map_workspace.h"

#include "ui/panels/graph_loops_panel.h"
#include "ui/views/image/image_view.h"
#include "ui/views/trajectory/paths_view.h"

namespace loopscope::ui {
namespace {

class PathsPanel : public Panel {
public:
    explicit PathsPanel(PoseGraphSession& pose_graph) : Panel("Trajectories") {
        auto* view = new PathsView;
        set_content(view);
        connect(&pose_graph, &PoseGraphSession::changed, view, [view, &pose_graph] {
            if (const auto& outcome = pose_graph.outcome())
                view->show_paths(
                    {.reference = outcome->correction.reference,
                     .odometry = outcome->before,
                     .corrected = outcome->after,
                     .correction = outcome->correction,
                     .first_query =
                         pose_graph.inspector().session().study()->joint_odometry().first_query});
        });
    }
};

class CloudsPanel : public Panel {
public:
    explicit CloudsPanel(PoseGraphSession& pose_graph) : Panel("Merged cloud") {
        auto* content = new QWidget;
        content->setLayout(row_);
        row_->setContentsMargins(0, 4, 0, 0);
        const std::array views = {new ImageView("cloud before"), new ImageView("cloud after")};
        AxesView::link(views[0], views[1]);
        for (ImageView* view : views) {
            view->set_colour_bar_shown(false);
            connect(view, &AxesView::readout, &pose_graph.inspector(), &Inspector::readout);
            row_->addWidget(view);
        }
        set_content(content);
        connect(&pose_graph, &PoseGraphSession::changed, this, [this, views, &pose_graph] {
            const auto& outcome = pose_graph.outcome();
            if (!outcome || std::exchange(shown_, outcome) == outcome) return;
            const auto range = colour_range({&outcome->clouds.front(), &outcome->clouds.back()});
            const Image& pixels = outcome->clouds.front().pixels;
            aspect_ = static_cast<double>(pixels.cols()) / static_cast<double>(pixels.rows());
            arrange();
            const QString key = outcome->clouds.front().query_share.size() > 0
                                    ? ": map blue, drive amber, both white"
                                    : "";
            for (std::size_t i = 0; i < views.size(); ++i) {
                views[i]->show_image(outcome->clouds[i], {0.0F, 0.8F * range.second},
                                     (i == 0 ? "By odometry" : "Corrected by the loops") + key);
                views[i]->set_aspect(aspect_);
            }
        });
    }

protected:
    void resizeEvent(QResizeEvent* event) override {
        Panel::resizeEvent(event);
        arrange();
    }

private:
    /// Side by side or one above the other, whichever shows the drive larger.
    void arrange() {
        const QSizeF axes(55, 60);  // about what each view needs round its image
        const double beside =
            std::min(width() / 2.0 - axes.width(), (height() - axes.height()) * aspect_);
        const double stacked =
            std::min(width() - axes.width(), (height() / 2.0 - axes.height()) * aspect_);
        row_->setDirection(stacked > beside ? QBoxLayout::TopToBottom : QBoxLayout::LeftToRight);
    }

    QBoxLayout* row_ = new QBoxLayout(QBoxLayout::LeftToRight);
    double aspect_ = 1;
    std::shared_ptr<const PoseGraphSession::Outcome> shown_;
};

}  // namespace

MapWorkspace::MapWorkspace(PoseGraphSession& pose_graph)
    : Workspace("Map"),
      loops_(add_panel<GraphLoopsPanel>(pose_graph)),
      paths_(add_panel<PathsPanel>(pose_graph)),
      clouds_(add_panel<CloudsPanel>(pose_graph)) {
    reset_layout();
    connect(&pose_graph, &PoseGraphSession::changed, this, [this, &pose_graph] {
        for (Panel* panel : {paths_, clouds_}) {
            panel->set_notice(pose_graph.outcome()   ? QString()
                              : pose_graph.is_busy() ? "Optimising the pose graph…"
                                                     : pose_graph.notice());
            panel->set_stale(pose_graph.is_busy());
        }
    });
}

void MapWorkspace::arrange() {
    splitDockWidget(loops_, clouds_, Qt::Horizontal);
    splitDockWidget(loops_, paths_, Qt::Vertical);
    const int left = std::max(480, width() * 3 / 10);
    resizeDocks({loops_, clouds_}, {left, width() - left}, Qt::Horizontal);
    resizeDocks({loops_, paths_}, {height() * 45 / 100, height() * 55 / 100}, Qt::Vertical);
}

}  // namespace loopscope::ui
