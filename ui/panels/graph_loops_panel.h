#pragma once

#include <QTreeWidget>

#include "ui/session/corrector.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The loops of the pose graph, each with a switch, and what can be exported from them.
class GraphLoopsPanel : public Panel {
    Q_OBJECT

public:
    explicit GraphLoopsPanel(Corrector& corrector);

private:
    QLayout* make_buttons();
    void fill();

    Corrector& corrector_;
    QTreeWidget* list_;
};

}  // namespace loopscope::ui
