#include "ui/workspaces/tune_workspace.h"

#include "ui/panels/tune/baseline_panel.h"
#include "ui/panels/tune/search_panel.h"
#include "ui/panels/tune/sweep_panel.h"
#include "ui/panels/tune/threshold_panel.h"

namespace loopscope::ui {

TuneWorkspace::TuneWorkspace(Tuner& tuner)
    : Workspace("Tune"),
      threshold_(add_panel<ThresholdPanel>(tuner)),
      sweep_(add_panel<SweepPanel>(tuner)),
      baseline_(add_panel<BaselinePanel>(tuner)),
      search_(add_panel<SearchPanel>(tuner)) {
    reset_layout();
}

void TuneWorkspace::arrange() {
    splitDockWidget(threshold_, sweep_, Qt::Horizontal);
    splitDockWidget(sweep_, search_, Qt::Vertical);
    splitDockWidget(sweep_, baseline_, Qt::Horizontal);
}

void TuneWorkspace::size_panels() {
    const int left = std::max(380, width() * 28 / 100);
    const int right = width() - left;
    resizeDocks({threshold_, search_}, {left, right}, Qt::Horizontal);
    resizeDocks({sweep_, baseline_}, {right * 54 / 100, right * 46 / 100}, Qt::Horizontal);
    resizeDocks({sweep_, search_}, {height() * 55 / 100, height() * 45 / 100}, Qt::Vertical);
}

}  // namespace loopscope::ui
