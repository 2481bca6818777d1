#pragma once

#include <QWidget>

#include "core/export/system_settings.h"
#include "ui/session/session.h"

namespace loopscope::ui {

/// Writes the session's setting and result for use elsewhere.
class DeployCommands : public QObject {
    Q_OBJECT

public:
    DeployCommands(Session& session, QWidget* window);

    /// There is a finished result of the setting in force.
    bool is_possible() const;

    void export_parameters();
    void export_for(const SlamSystem& system);

    /// In the background, behind a dialog that can cancel it.
    void export_report();
    bool is_busy() const { return runner_.is_busy(); }

private:
    Result current_result() const;

    Session& session_;
    QWidget* window_;
    JobRunner runner_;
};

}  // namespace loopscope::ui
