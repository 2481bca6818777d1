#pragma once

#include <QDialog>
#include <QLabel>
#include <QListWidget>

#include "core/project/locating.h"
#include "ui/session/job_runner.h"

namespace loopscope::ui {

class LocationView;

/// Looks for one scan in a map, and shows its place or else the alternatives. It deletes itself
/// when it is closed.
class LocateDialog : public QDialog {
    Q_OBJECT

public:
    /// The project's drive is the scan.
    LocateDialog(const Project& project, QWidget* parent);

    bool is_busy() const { return runner_.is_busy(); }

private:
    void show_located(const std::shared_ptr<const LocatedScan>& located);

    QLabel* answer_;
    QLabel* detail_;
    QListWidget* places_;
    LocationView* view_;
    JobRunner runner_;
};

}  // namespace loopscope::ui
