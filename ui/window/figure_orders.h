#pragma once

#include "ui/figure/figure.h"
#include "ui/workspaces/workspace.h"

namespace loopscope::ui {

/// The figures that the command line asks for.
struct FigureOrders {
    std::vector<std::string> files;  // Each is VIEW[,VIEW...]=FILE. A VIEW may also be a panel.
    std::vector<std::string> names;  // Each is OLD=NEW, for a title or a series.
    FigurePage page{.size_mm = {}};  // With no size, each figure has its usual one.

    /// Throws UsageError for what can be seen to be wrong before there is any view.
    void check() const;

    /// Throws UsageError, and writes nothing, if a view or a name is not in the workspace.
    void write(Workspace& workspace) const;
};

}  // namespace loopscope::ui
