#pragma once

#include "ui/session/compare_session.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

/// The docks in which several methods, or settings of one, are set side by side.
class CompareWorkspace : public Workspace {
    Q_OBJECT

public:
    explicit CompareWorkspace(CompareSession& comparison);

protected:
    void arrange() override;
    void size_panels() override;

private:
    Panel* contenders_;
    Panel* curves_;
    Panel* breakdown_;
    Panel* thinning_;
    Panel* robustness_;
    Panel* maps_;
    Panel* matrix_;
    Panel* differences_;
};

}  // namespace loopscope::ui
