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

    /// This is empty while the arrangement is the standard one.
    QByteArray layout_state() const;

    /// Lets the panel fill the workspace. If one already does, this brings the others back instead.
    void toggle_maximised(Panel* panel);

    /// Returns null if the focus is in no panel of this workspace.
    Panel* panel_in_focus() const;

protected:
    explicit Workspace(const QString& name);

    template <typename Kind, typename Argument>
    Kind* add_panel(Argument& argument) {
        auto* panel = new Kind(argument);
        adopt(panel);
        return panel;
    }

    /// Splits the docks, starting from the first panel alone.
    virtual void arrange() = 0;

    /// Gives the docks their standard sizes for the workspace's present size.
    virtual void size_panels() = 0;

    /// A layout that was saved under another number lacks panels, and is not restored.
    virtual int layout_version() const { return 0; }

    bool event(QEvent* event) override;
    void showEvent(QShowEvent* event) override;

private:
    void adopt(Panel* panel);
    void keep_users_layout();
    void fit_panels();
    void unmark_maximised();

    std::vector<Panel*> panels_;
    QByteArray saved_layout_;
    bool arranged_ = false;
    bool is_arranging_ = false;

    /// The sizes that the user gave the panels, as shares of the workspace's. It is empty while the
    /// arrangement is the standard one.
    std::vector<QSizeF> shares_;
    QByteArray before_maximising_;
    QSize size_before_maximising_;
};

}  // namespace loopscope::ui
