#pragma once

#include <QScrollArea>
#include <vector>

#include "core/check/findings.h"

namespace loopscope::ui {

/// The data check's findings, those that need attention first, each with a button for its fix.
class FindingList : public QScrollArea {
    Q_OBJECT

public:
    FindingList();

    /// `if_none` says why there are none.
    void show_findings(std::vector<Finding> findings, const QString& if_none);

signals:
    void fix_wanted(const loopscope::Fix& fix);

private:
    /// First asks for any file that the fix needs.
    void request(Fix fix);
};

}  // namespace loopscope::ui
