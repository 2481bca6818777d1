#pragma once

#include "ui/session/tuner.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

/// Chooses a threshold, sweeps and searches parameters, and compares with a baseline.
class TuneWorkspace : public Workspace {
    Q_OBJECT

public:
    explicit TuneWorkspace(Tuner& tuner);

protected:
    void arrange() override;
    void size_panels() override;

private:
    Panel* threshold_;
    Panel* sweep_;
    Panel* baseline_;
    Panel* search_;
};

}  // namespace loopscope::ui
