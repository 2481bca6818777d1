#pragma once

#include <QMenu>
#include <functional>

namespace loopscope::ui {

/// A menu whose disabled items say why, in a tooltip.
class ReasonedMenu : public QMenu {
    Q_OBJECT

public:
    /// Says why an item cannot act now. The text is empty if it can.
    using Reason = std::function<QString()>;

    ReasonedMenu(const QString& title, QWidget* parent);

    QAction* add(const QString& text, const std::function<void()>& run, const Reason& reason = {});
    void add_reason(QAction* action, const Reason& reason);

    /// Asks each item's reason again.
    void refresh();

private:
    struct Item {
        QAction* action;
        Reason reason;
        QString own_tooltip;
    };

    std::vector<Item> items_;
};

}  // namespace loopscope::ui
