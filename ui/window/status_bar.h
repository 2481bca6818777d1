#pragma once

#include <QProgressBar>
#include <QStatusBar>

#include "ui/session/checker.h"
#include "ui/session/compare_session.h"
#include "ui/session/inspector.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

/// Progress with its cancel button, the figures at the threshold, the value under the cursor, and
/// the run's warnings.
class StatusBar : public QStatusBar {
    Q_OBJECT

public:
    StatusBar(Inspector& inspector, CompareSession& comparison, Checker& checker);

    void show_check();

    /// These act on the comparison too, while it is in view.
    bool is_busy() const {
        return session_.is_busy() ||
               (comparison_.is_watched() && !comparison_.activity().isEmpty());
    }
    bool can_resume() const {
        return !is_busy() &&
               (comparison_.is_watched() ? comparison_.is_paused() : session_.is_incomplete());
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
    CompareSession& comparison_;
    Checker& checker_;
    QProgressBar* progress_;
    QToolButton* stop_or_resume_;
    ElidedLabel* activity_;
    ElidedLabel* figures_;
    QToolButton* warnings_;
    std::string problem_;  // This names the first data problem, if there is one.
};

}  // namespace loopscope::ui
