#pragma once

#include <QDialog>
#include <vector>

#include "ui/session/checker.h"

namespace loopscope::ui {

/// The open drive's warnings and data check. A fix takes effect at once.
class CheckDialog : public QDialog {
    Q_OBJECT

public:
    CheckDialog(Session& session, Checker& checker, QWidget* parent);
};

/// Those of the latest result, or else of the drive.
std::vector<std::string> warnings_of(const Session& session);

}  // namespace loopscope::ui
