#include "ui/workspaces/map_workspace.h"

#include "ui/panels/graph_loops_panel.h"
#include "ui/views/image/image_view.h"
#include "ui/views/trajectory/paths_view.h"

namespace loopscope::ui {
namespace {

class PathsPanel : public Panel {
public:
    explicit PathsPanel(Corrector& corrector) : Panel("Trajectories") {
        auto* view = new PathsView;
        set_content(view);
        connect(&corrector, &Corrector::changed, view, [view, &corrector] {
            if (const auto& outcome = corrector.outcome())
                view->show_paths({corrector.inspector().session().study()->drive().poses,
                                  outcome->before, outcome->after, outcome->correction});
        });
    }
};

class CloudsPanel : public Panel {
public:
    explicit CloudsPanel(Corrector& corrector) : Panel("Merged cloud") {
        auto* content = new QWidget;
        content->setLayout(row_);
        row_->setContentsMargins(0, 4, 0, 0);
        const std::array views = {new ImageView("cloud before"), new ImageView("cloud after")};
        AxesView::link(views[0], views[1]);
        for (ImageView* view : views) {
            view->set_colour_bar_shown(false);
            connect(view, &AxesView::readout, &corrector.inspector(), &Inspector::readout);
            row_->addWidget(view);
        }
        set_content(content);
        connect(&corrector, &Corrector::changed, this, [this, views, &corrector] {
            const auto& outcome = corrector.outcome();
            if (!outcome || std::exchange(shown_, outcome) == outcome) return;
            const auto range = colour_range({&outcome->clouds.front(), &outcome->clouds.back()});
            const Image& pixels = outcome->clouds.front().pixels;
            aspect_ = static_cast<double>(pixels.cols()) / static_cast<double>(pixels.rows());
            arrange();
            for (std::size_t i = 0; i < views.size(); ++i) {
                views[i]->show_image(outcome->clouds[i], {0.0F, 0.8F * range.second},
                                     i == 0 ? "By odometry" : "Corrected by the loops");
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
    std::shared_ptr<const Corrector::Outcome> shown_;
};

}  // namespace

MapWorkspace::MapWorkspace(Corrector& corrector)
    : Workspace("Map"),
      loops_(add_panel<GraphLoopsPanel>(corrector)),
      paths_(add_panel<PathsPanel>(corrector)),
      clouds_(add_panel<CloudsPanel>(corrector)) {
    reset_layout();
    connect(&corrector, &Corrector::changed, this, [this, &corrector] {
        for (Panel* panel : {paths_, clouds_}) {
            panel->set_notice(corrector.outcome()   ? QString()
                              : corrector.is_busy() ? "Optimising the pose graph…"
                                                    : corrector.notice());
            panel->set_stale(corrector.is_busy());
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
