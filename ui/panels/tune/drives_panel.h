#pragma once

#include <QPushButton>
#include <QTreeWidget>

#include "ui/session/tuner.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The setting that would be deployed, on each drive of the project's list.
class DrivesPanel : public Panel {
    Q_OBJECT

public:
    enum Column { drive, role, length, precision, recall, false_loops, left_out };

    explicit DrivesPanel(Tuner& tuner);

private:
    void set_up_list();
    void add_drive();
    void fill();
    void add_row(const ListedDrive& listed, const ValidatedDrive* validated);
    void show_activity();
    void open_false_loop(const QTreeWidgetItem& row);

    Tuner& tuner_;
    Validator& validator_;
    std::shared_ptr<const Validation> shown_;
    std::vector<ListedDrive> rows_;
    QTreeWidget* list_;
    QLabel* summary_;
    QLabel* doubts_;
    ElidedLabel* activity_;
    QToolButton* remove_;
};

}  // namespace loopscope::ui
