#pragma once

#include <QAction>
#include <QWidget>

#include "ui/session/tutor.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

/// The lab with its lessons. It needs no open drive.
class LearnWorkspace : public Workspace {
    Q_OBJECT

public:
    explicit LearnWorkspace(Tutor& tutor);

    /// Checked while presenting: the docks are then hidden, and the text is large.
    QAction* presentation() const { return presentation_; }

protected:
    void arrange() override;
    void size_panels() override;
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    QWidget* make_lectern();
    void set_presenting(bool presenting);

    Tutor& tutor_;
    Panel* lesson_;
    Panel* scene_;
    Panel* sensor_;
    QAction* presentation_;
    QWidget* lectern_;  // the lesson and the map, while their docks are hidden
    QByteArray layout_before_;
};

}  // namespace loopscope::ui
