#include "ui/workspaces/compare_workspace.h"

#include "ui/panels/compare/breakdown_panel.h"
#include "ui/panels/compare/contenders_panel.h"
#include "ui/panels/compare/curves_panel.h"
#include "ui/panels/compare/differences_panel.h"
#include "ui/panels/compare/maps_panel.h"
#include "ui/panels/compare/matrix_panel.h"
#include "ui/panels/compare/robustness_panel.h"
#include "ui/panels/compare/thinning_panel.h"

namespace loopscope::ui {

CompareWorkspace::CompareWorkspace(CompareSession& comparison)
    : Workspace("Compare"),
      contenders_(add_panel<ContendersPanel>(comparison)),
      curves_(add_panel<CurvesPanel>(comparison)),
      breakdown_(add_panel<BreakdownPanel>(comparison)),
      thinning_(add_panel<ThinningPanel>(comparison)),
      robustness_(add_panel<RobustnessPanel>(comparison)),
      maps_(add_panel<MapsPanel>(comparison)),
      matrix_(add_panel<MatrixPanel>(comparison)),
      differences_(add_panel<DifferencesPanel>(comparison)) {
    reset_layout();
    connect(&comparison, &CompareSession::changed, this, [this, &comparison] {
        const bool any = std::ranges::any_of(
            comparison.entries(), [](const auto& entry) { return entry.shown && entry.result; });
        for (Panel* panel : {curves_, breakdown_, maps_})
            panel->set_notice(any ? "" : "Each ticked contender appears here once it has run.");
    });
}

void CompareWorkspace::arrange() {
    splitDockWidget(contenders_, curves_, Qt::Vertical);
    splitDockWidget(curves_, maps_, Qt::Vertical);
    splitDockWidget(curves_, breakdown_, Qt::Horizontal);
    splitDockWidget(maps_, matrix_, Qt::Horizontal);
    splitDockWidget(matrix_, differences_, Qt::Horizontal);
    tabifyDockWidget(breakdown_, thinning_);
    tabifyDockWidget(curves_, robustness_);
    curves_->raise();
    breakdown_->raise();
}

void CompareWorkspace::size_panels() {
    const int table = height() < 800 ? 150 : 220;
    const int plots = (height() - table) * 46 / 100;
    const int bottom = height() - table - plots;
    resizeDocks({contenders_, curves_, maps_}, {table, plots, bottom}, Qt::Vertical);
    resizeDocks({curves_, breakdown_}, {width() * 57 / 100, width() * 43 / 100}, Qt::Horizontal);
    const int matrix = bottom + 30;
    const int differences = std::max(490, width() * 27 / 100);
    resizeDocks({maps_, matrix_, differences_},
                {width() - matrix - differences, matrix, differences}, Qt::Horizontal);
}

}  // namespace loopscope::ui
