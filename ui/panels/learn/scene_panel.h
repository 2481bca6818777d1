#pragma once

#include <QComboBox>
#include <QWidget>

#include "ui/session/lab_session.h"
#include "ui/views/learn/lab_map.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// A map that shows the lab and edits it.
LabMap* make_lab_map(LabSession& lab);

/// The tools for drawing on that map. They show only while the world is the sketch pad.
QWidget* make_sketch_tools(LabSession& lab, LabMap* map);

/// Where the first sensor stands, and the map on which the second is moved.
class ScenePanel : public Panel {
    Q_OBJECT

public:
    explicit ScenePanel(LabSession& lab);

private:
    QWidget* make_scan_row();

    void show_state();

    LabSession& lab_;
    LabMap* map_;
    QComboBox* world_;
    QWidget* scan_row_;
};

}  // namespace loopscope::ui
