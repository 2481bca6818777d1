#pragma once

#include "ui/session/pair_survey.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

/// The selected pair as each method sees it, side by side.
class PairWorkspace : public Workspace {
    Q_OBJECT

public:
    explicit PairWorkspace(PairSurvey& survey);

protected:
    void arrange() override {}  // There is only one panel.
    void size_panels() override {}
};

}  // namespace loopscope::ui
