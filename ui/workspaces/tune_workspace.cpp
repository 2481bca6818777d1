#include "ui/workspaces/tune_workspace.h"

#include "ui/panels/tune/baseline_panel.h"
#include "ui/panels/tune/drives_panel.h"
#include "ui/panels/tune/forecast_panel.h"
#include "ui/panels/tune/search_panel.h"
#include "ui/panels/tune/sweep_panel.h"
#include "ui/panels/tune/threshold_panel.h"

namespace loopscope::ui {

TuneWorkspace::TuneWorkspace(Tuner& tuner)
    : Workspace("Tune"),
      threshold_(add_panel<ThresholdPanel>(tuner)),
      drives_(add_panel<DrivesPanel>(tuner)),
      forecast_(add_panel<ForecastPanel>(tuner.inspector())),
      sweep_(add_panel<SweepPanel>(tuner)),
      baseline_(add_panel<BaselinePanel>(tuner)),
      search_(add_panel<SearchPanel>(tuner)) {
    reset_layout();
}

void TuneWorkspace::arrange() {
    splitDockWidget(threshold_, drives_, Qt::Horizontal);
    splitDockWidget(drives_, forecast_, Qt::Vertical);
    splitDockWidget(drives_, baseline_, Qt::Horizontal);
    tabifyDockWidget(forecast_, sweep_);
    tabifyDockWidget(sweep_, search_);
    forecast_->raise();
}

void TuneWorkspace::size_panels() {
    const int left = std::max(380, width() * 24 / 100);
    const int right = width() - left;
    resizeDocks({threshold_, forecast_}, {left, right}, Qt::Horizontal);
    resizeDocks({drives_, baseline_}, {right * 66 / 100, right * 34 / 100}, Qt::Horizontal);
    resizeDocks({drives_, forecast_}, {height() * 42 / 100, height() * 58 / 100}, Qt::Vertical);
}

}  // namespace loopscope::ui
