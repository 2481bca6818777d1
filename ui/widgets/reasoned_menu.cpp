#include "ui/widgets/reasoned_menu.h"

#include "ui/style/text.h"

namespace loopscope::ui {

ReasonedMenu::ReasonedMenu(const QString& title, QWidget* parent) : QMenu(title, parent) {
    setToolTipsVisible(true);
    connect(this, &QMenu::aboutToShow, this, &ReasonedMenu::refresh);
}

QAction* ReasonedMenu::add(const QString& text, const std::function<void()>& run,
                           const Reason& reason) {
    QAction* action = addAction(text, this, run);
    if (reason) add_reason(action, reason);
    return action;
}

void ReasonedMenu::add_reason(QAction* action, const Reason& reason) {
    items_.push_back({action, reason, action->toolTip()});
}

void ReasonedMenu::refresh() {
    for (const Item& item : items_) {
        const QString reason = item.reason();
        item.action->setEnabled(reason.isEmpty());
        item.action->setToolTip(reason.isEmpty() ? item.own_tooltip : plain_tooltip(reason));
    }
}

}  // namespace loopscope::ui
