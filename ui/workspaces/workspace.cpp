#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

Workspace::Workspace(const QString& name) {
    setObjectName(name);
    setWindowFlags(Qt::Widget);
    setDockOptions(AllowNestedDocks | AllowTabbedDocks);
    setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);
    setContentsMargins(5, 0, 5, 0);
    resize(1300, 660);  // for the first arrangement, before the real size is known
}

void Workspace::reset_layout() {
    for (Panel* panel : panels_) {
        panel->setFloating(false);
        removeDockWidget(panel);
    }
    addDockWidget(Qt::LeftDockWidgetArea, panels_.front());
    for (Panel* panel : panels_) panel->show();
    arrange();
}

void Workspace::showEvent(QShowEvent* /*event*/) {
    if (std::exchange(arranged_, true)) return;
    if (!restoreState(saved_layout_)) reset_layout();
}

}  // namespace loopscope::ui
