#pragma once

#include <QMainWindow>

#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// A set of docks that the user may rearrange.
class Workspace : public QMainWindow {
    Q_OBJECT

public:
    const std::vector<Panel*>& panels() const { return panels_; }

    /// The standard arrangement for the present size.
    void reset_layout();

    /// An arrangement from layout_state(), to be taken up when the workspace is first shown.
    void remember_layout(const QByteArray& state) { saved_layout_ = state; }
    QByteArray layout_state() const { return arranged_ ? saveState() : saved_layout_; }

protected:
    explicit Workspace(const QString& name);

    template <typename Kind, typename Argument>
    Kind* add_panel(Argument& argument) {
        auto* panel = new Kind(argument);
        panel->setParent(this);
        panels_.push_back(panel);
        return panel;
    }

    /// Splits and sizes the docks, starting from the first panel alone.
    virtual void arrange() = 0;

    void showEvent(QShowEvent* event) override;

private:
    std::vector<Panel*> panels_;
    QByteArray saved_layout_;
    bool arranged_ = false;
};

}  // namespace loopscope::ui
