#pragma once

#include <QProgressBar>
#include <QStatusBar>

#include "ui/session/inspector.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

/// Progress with its cancel button, the figures at the threshold, the value under the cursor, and
/// the run's warnings.
class StatusBar : public QStatusBar {
    Q_OBJECT

public:
    explicit StatusBar(Inspector& inspector);

private:
    void show_activity();
    void show_figures();
    void show_warnings();
    std::vector<std::string> warnings() const;

    Session& session_;
    QProgressBar* progress_;
    QToolButton* stop_or_resume_;
    ElidedLabel* activity_;
    ElidedLabel* figures_;
    QToolButton* warnings_;
};

}  // namespace loopscope::ui
