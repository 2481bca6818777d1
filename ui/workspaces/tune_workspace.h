#pragma once

#include "ui/session/tuner.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

/// Chooses a threshold and checks it on other drives, sweeps and searches parameters, and compares
/// with a baseline.
class TuneWorkspace : public Workspace {
    Q_OBJECT

public:
    explicit TuneWorkspace(Tuner& tuner);

protected:
    void arrange() override;
    void size_panels() override;
    int layout_version() const override { return 1; }

private:
    Panel* threshold_;
    Panel* drives_;
    Panel* forecast_;
    Panel* sweep_;
    Panel* baseline_;
    Panel* search_;
};

}  // namespace loopscope::ui
