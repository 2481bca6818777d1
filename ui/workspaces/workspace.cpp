#include "ui/workspaces/workspace.h"

#include <QApplication>
#include <QScopedValueRollback>

namespace loopscope::ui {

Workspace::Workspace(const QString& name) {
    setObjectName(name);
    setWindowFlags(Qt::Widget);
    setDockOptions(AllowNestedDocks | AllowTabbedDocks);
    setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);
    setContentsMargins(5, 0, 5, 0);
    resize(1300, 660);  // for the first arrangement, before the real size is known
}

void Workspace::adopt(Panel* panel) {
    panel->setParent(this);
    panels_.push_back(panel);
    connect(panel, &Panel::maximising_wanted, this, [this, panel] { toggle_maximised(panel); });
    connect(
        panel, &Panel::closed, this,
        [this, panel] {
            if (before_maximising_.isEmpty()) return keep_users_layout();
            toggle_maximised(panel);
        },
        Qt::QueuedConnection);
    connect(panel, &Panel::topLevelChanged, this, [this] {
        if (!is_arranging_) QTimer::singleShot(0, this, &Workspace::keep_users_layout);
    });
}

void Workspace::reset_layout() {
    const QScopedValueRollback guard(is_arranging_, true);
    before_maximising_.clear();
    shares_.clear();
    unmark_maximised();
    for (Panel* panel : panels_) {
        panel->setFloating(false);
        removeDockWidget(panel);
    }
    addDockWidget(Qt::LeftDockWidgetArea, panels_.front());
    for (Panel* panel : panels_) panel->show();
    arrange();
    size_panels();
}

QByteArray Workspace::layout_state() const {
    if (!arranged_) return saved_layout_;
    if (shares_.empty()) return {};
    return before_maximising_.isEmpty() ? saveState(layout_version()) : before_maximising_;
}

void Workspace::keep_users_layout() {
    if (!before_maximising_.isEmpty()) return;
    shares_.clear();
    for (const Panel* panel : panels_)
        shares_.emplace_back(1.0 * panel->width() / width(), 1.0 * panel->height() / height());
}

/// Qt would give all new room to the largest docks, and leave those that were squashed as they are.
void Workspace::fit_panels() {
    if (!arranged_ || !before_maximising_.isEmpty()) return;
    if (shares_.empty()) return size_panels();
    QList<QDockWidget*> docks;
    QList<int> widths;
    QList<int> heights;
    for (std::size_t i = 0; i < panels_.size(); ++i) {
        if (panels_[i]->isHidden() || panels_[i]->isFloating()) continue;
        docks << panels_[i];
        widths << std::max(qRound(shares_[i].width() * width()), 1);
        heights << std::max(qRound(shares_[i].height() * height()), 1);
    }
    resizeDocks(docks, widths, Qt::Horizontal);
    resizeDocks(docks, heights, Qt::Vertical);
}

void Workspace::unmark_maximised() {
    if (centralWidget() != nullptr) centralWidget()->show();
    for (Panel* panel : findChildren<Panel*>()) panel->show_maximised(false);
}

void Workspace::toggle_maximised(Panel* panel) {
    const QScopedValueRollback guard(is_arranging_, true);
    if (!before_maximising_.isEmpty()) {
        unmark_maximised();
        restoreState(std::exchange(before_maximising_, {}), layout_version());
        if (size() != size_before_maximising_) fit_panels();
    } else if (panel != nullptr && !panel->isFloating()) {
        before_maximising_ = saveState(layout_version());
        size_before_maximising_ = size();
        if (centralWidget() != nullptr)
            centralWidget()->setVisible(centralWidget()->isAncestorOf(panel));
        for (Panel* other : panels_) {
            if (other != panel && !other->isFloating()) other->hide();
        }
        panel->show();
        panel->show_maximised(true);
        panel->setFocus();
    }
}

Panel* Workspace::panel_in_focus() const {
    for (QWidget* widget = QApplication::focusWidget(); widget != nullptr;
         widget = widget->parentWidget()) {
        if (auto* panel = qobject_cast<Panel*>(widget)) return panel->isVisible() ? panel : nullptr;
    }
    return nullptr;
}

bool Workspace::event(QEvent* event) {
    const bool is_handled = QMainWindow::event(event);
    if (event->type() == QEvent::Resize) fit_panels();
    // The workspace itself takes a click only on a separator.
    if (event->type() == QEvent::MouseButtonRelease && is_handled && event->isAccepted())
        keep_users_layout();
    return is_handled;
}

void Workspace::showEvent(QShowEvent* /*event*/) {
    if (std::exchange(arranged_, true)) return;
    const QScopedValueRollback guard(is_arranging_, true);
    if (!restoreState(saved_layout_, layout_version())) return reset_layout();
    layout()->activate();
    keep_users_layout();
}

}  // namespace loopscope::ui
