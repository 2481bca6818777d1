#pragma once

#include <QProgressBar>
#include <QStatusBar>

#include "ui/session/checker.h"
#include "ui/session/contest.h"
#include "ui/session/inspector.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

/// Progress with its cancel button, the figures at the threshold, the value under the cursor, and
/// the run's warnings.
class StatusBar : public QStatusBar {
    Q_OBJECT

public:
    StatusBar(Inspector& inspector, Contest& contest, Checker& checker);

    void show_check();

    /// These act on the contest too, while it is in view.
    bool is_busy() const {
        return session_.is_busy() || (contest_.is_watched() && !contest_.activity().isEmpty());
    }
    bool can_resume() const {
        return !is_busy() &&
               (contest_.is_watched() ? contest_.is_paused() : session_.is_incomplete());
    }
    void cancel();
    void resume();

signals:
    void changed();

private:
    void show_activity();
    void show_figures();
    void count_warnings();

    Session& session_;
    Contest& contest_;
    Checker& checker_;
    QProgressBar* progress_;
    QToolButton* stop_or_resume_;
    ElidedLabel* activity_;
    ElidedLabel* figures_;
    QToolButton* warnings_;
};

}  // namespace loopscope::ui
