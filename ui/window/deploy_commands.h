#pragma once

#include <QWidget>

#include "core/export/system_settings.h"
#include "ui/session/validator.h"

namespace loopscope::ui {

/// Writes the session's setting and result for use elsewhere.
class DeployCommands : public QObject {
    Q_OBJECT

public:
    DeployCommands(Validator& validator, QWidget* window);

    /// Says why nothing can be deployed now. The text is empty if it can.
    QString why_not() const;

    /// States the goal, and the true and false loops, of the threshold that would be written.
    QString summary() const;

    void export_parameters();
    void export_for(const SlamSystem& system);

    /// Writes the report in the background, behind a dialog that can cancel it.
    void export_report();
    bool is_busy() const { return runner_.is_busy(); }

private:
    Result current_result() const;

    /// The loops that place the deployed threshold: the open drive's, or those of the project's
    /// list.
    Result placing_result() const;

    /// Asks first if there are warnings.
    bool confirm(const QString& title, std::vector<std::string> warnings) const;

    Validator& validator_;
    Session& session_;
    QWidget* window_;
    JobRunner runner_;
};

}  // namespace loopscope::ui
